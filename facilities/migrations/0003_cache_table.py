from django.core.management import call_command
from django.db import migrations


def create_cache_table(apps: object, schema_editor: object) -> None:
    call_command("createcachetable", verbosity=0)


class Migration(migrations.Migration):
    atomic = False
    dependencies = [("facilities", "0002_invitations_requests_and_mail")]
    operations = [migrations.RunPython(create_cache_table, migrations.RunPython.noop)]
