from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import connection

from district.demo.seeding import seed_demo
from district.demo.sign_ins import PASSWORD, SIGN_INS
from facilities.models import Facility


class Command(BaseCommand):
    help = "Fill the demo's database with an invented district. `aer serve --demo` does this."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--demo", action="store_true", help="work on the demo's database")

    def handle(self, **options: Any) -> None:
        if not settings.DEMO:
            raise CommandError("Invented farms go only into the demo's database. Add --demo.")
        if Facility._meta.db_table not in connection.introspection.table_names():
            call_command("migrate", interactive=False, verbosity=0)
        if not Facility.objects.exists():
            self.stdout.write("Making the demo district. This happens once, and takes a moment.")
            self.stdout.flush()
        seed_demo()
        self.stdout.write(f"Sign in with the password {PASSWORD} as:")
        for person in SIGN_INS:
            self.stdout.write(f"  {person.email:<24}{person.part}")
