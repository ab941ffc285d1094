from django.db import migrations, models

import aer.fields


class Migration(migrations.Migration):
    dependencies = [
        ("emissions", "0012_worded_origin_notes"),
    ]

    operations = [
        migrations.AlterField(
            model_name="facilitydetails",
            name="city",
            field=models.CharField(blank=True, max_length=80, verbose_name="city"),
        ),
        migrations.AlterField(
            model_name="facilitydetails",
            name="county",
            field=models.CharField(blank=True, max_length=80, verbose_name="county"),
        ),
        migrations.AlterField(
            model_name="facilitydetails",
            name="latitude",
            field=aer.fields.ExactField(blank=True, null=True, verbose_name="latitude"),
        ),
        migrations.AlterField(
            model_name="facilitydetails",
            name="longitude",
            field=aer.fields.ExactField(blank=True, null=True, verbose_name="longitude"),
        ),
        migrations.AlterField(
            model_name="facilitydetails",
            name="mailing_address",
            field=models.CharField(blank=True, max_length=200, verbose_name="mailing address"),
        ),
        migrations.AlterField(
            model_name="facilitydetails",
            name="mailing_city",
            field=models.CharField(blank=True, max_length=80, verbose_name="mailing city"),
        ),
        migrations.AlterField(
            model_name="facilitydetails",
            name="mailing_state",
            field=models.CharField(blank=True, max_length=40, verbose_name="mailing state"),
        ),
    ]
