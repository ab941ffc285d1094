from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("forms_reports", "0001_initial")]
    operations = [
        migrations.AddIndex(
            model_name="filing",
            index=models.Index(fields=["year", "facility"], name="facilities_filed_in_year"),
        ),
    ]
