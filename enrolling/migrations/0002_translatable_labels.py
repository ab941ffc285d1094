from django.db import migrations, models

import aer.fields


class Migration(migrations.Migration):
    dependencies = [
        ("enrolling", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="application",
            name="city",
            field=models.CharField(blank=True, max_length=80, verbose_name="city"),
        ),
        migrations.AlterField(
            model_name="application",
            name="county",
            field=models.CharField(blank=True, max_length=80, verbose_name="county"),
        ),
        migrations.AlterField(
            model_name="application",
            name="latitude",
            field=aer.fields.ExactField(blank=True, null=True, verbose_name="latitude"),
        ),
        migrations.AlterField(
            model_name="application",
            name="longitude",
            field=aer.fields.ExactField(blank=True, null=True, verbose_name="longitude"),
        ),
        migrations.AlterField(
            model_name="application",
            name="mailing_address",
            field=models.CharField(blank=True, max_length=200, verbose_name="mailing address"),
        ),
        migrations.AlterField(
            model_name="application",
            name="mailing_city",
            field=models.CharField(blank=True, max_length=80, verbose_name="mailing city"),
        ),
        migrations.AlterField(
            model_name="application",
            name="mailing_state",
            field=models.CharField(blank=True, max_length=40, verbose_name="mailing state"),
        ),
    ]
