from django.db import migrations, models

import aer.core.stored_messages


class Migration(migrations.Migration):
    dependencies = [
        ("emissions", "0011_permitted_devices"),
    ]

    operations = [
        migrations.AlterField(
            model_name="report",
            name="origin_notes",
            field=models.JSONField(
                blank=True,
                decoder=aer.core.stored_messages.MessageDecoder,
                default=list,
                encoder=aer.core.stored_messages.MessageEncoder,
                help_text="What changed when the report was copied or filled in.",
            ),
        ),
    ]
