from django.db import migrations, models

import aer.fields
import aer.language


class Migration(migrations.Migration):
    dependencies = [
        ("facilities", "0012_access_codes"),
    ]

    operations = [
        migrations.AddField(
            model_name="logentry",
            name="wording",
            field=aer.language.WordingField(of="text"),
        ),
        migrations.AddField(
            model_name="registerchange",
            name="wording",
            field=aer.language.WordingField(of="summary"),
        ),
        migrations.AlterField(
            model_name="facility",
            name="city",
            field=models.CharField(blank=True, max_length=80, verbose_name="city"),
        ),
        migrations.AlterField(
            model_name="facility",
            name="county",
            field=models.CharField(blank=True, max_length=80, verbose_name="county"),
        ),
        migrations.AlterField(
            model_name="facility",
            name="latitude",
            field=aer.fields.ExactField(blank=True, null=True, verbose_name="latitude"),
        ),
        migrations.AlterField(
            model_name="facility",
            name="longitude",
            field=aer.fields.ExactField(blank=True, null=True, verbose_name="longitude"),
        ),
        migrations.AlterField(
            model_name="facility",
            name="mailing_address",
            field=models.CharField(blank=True, max_length=200, verbose_name="mailing address"),
        ),
        migrations.AlterField(
            model_name="facility",
            name="mailing_city",
            field=models.CharField(blank=True, max_length=80, verbose_name="mailing city"),
        ),
        migrations.AlterField(
            model_name="facility",
            name="mailing_state",
            field=models.CharField(blank=True, max_length=40, verbose_name="mailing state"),
        ),
    ]
