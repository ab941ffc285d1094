from typing import Any

from django.core.management.base import BaseCommand

from facilities.accounts.changes import setup_link
from facilities.models import User


class Command(BaseCommand):
    help = "Print the one-time link that creates the first administrator."
    requires_system_checks: list[str] = []

    def handle(self, *, verbosity: int, **options: Any) -> None:
        if not User.objects.administrators().exists():
            self.stdout.write("Create the first administrator here. It works once, for a day:")
            self.stdout.write(f"  {setup_link()}")
        elif verbosity:
            self.stdout.write("This site already has an administrator. See `aer reset_link`.")
