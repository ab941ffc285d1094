from django.db import migrations, models

import aer.core.stored_messages


class Migration(migrations.Migration):
    dependencies = [
        ("herds", "0004_lookalikes"),
    ]

    operations = [
        migrations.AlterField(
            model_name="upload",
            name="caveats",
            field=models.JSONField(
                decoder=aer.core.stored_messages.MessageDecoder,
                default=list,
                encoder=aer.core.stored_messages.MessageEncoder,
                help_text="The warnings that go to every report.",
            ),
        ),
        migrations.AlterField(
            model_name="upload",
            name="excerpt",
            field=models.JSONField(
                decoder=aer.core.stored_messages.MessageDecoder,
                default=list,
                encoder=aer.core.stored_messages.MessageEncoder,
                help_text="The first rows, with each cell marked.",
            ),
        ),
        migrations.AlterField(
            model_name="upload",
            name="notes",
            field=models.JSONField(
                decoder=aer.core.stored_messages.MessageDecoder,
                default=list,
                encoder=aer.core.stored_messages.MessageEncoder,
            ),
        ),
        migrations.AlterField(
            model_name="upload",
            name="problems",
            field=models.JSONField(
                decoder=aer.core.stored_messages.MessageDecoder,
                default=list,
                encoder=aer.core.stored_messages.MessageEncoder,
            ),
        ),
        migrations.AlterField(
            model_name="upload",
            name="recalled",
            field=models.JSONField(
                decoder=aer.core.stored_messages.MessageDecoder,
                default=list,
                encoder=aer.core.stored_messages.MessageEncoder,
                help_text="Wordings read by remembered answers.",
            ),
        ),
        migrations.AlterField(
            model_name="upload",
            name="warnings",
            field=models.JSONField(
                decoder=aer.core.stored_messages.MessageDecoder,
                default=list,
                encoder=aer.core.stored_messages.MessageEncoder,
            ),
        ),
    ]
