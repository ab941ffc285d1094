from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("billing", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="deposit",
            name="ignored_columns",
            field=models.JSONField(default=list, help_text="Their headings."),
        ),
        migrations.AddField(
            model_name="item",
            name="warning",
            field=models.CharField(
                blank=True, help_text="The file's cause to hold it.", max_length=300
            ),
        ),
    ]
