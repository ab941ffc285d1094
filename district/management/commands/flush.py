from typing import Any

from django.core.management.base import CommandError
from django.core.management.commands import flush

from aer import guards


class Command(flush.Command):
    """Django's own, which tests run, would be stopped by the guards."""

    def handle(self, **options: Any) -> None:
        question = "This erases ALL data, signed records too. Type 'yes' to go on: "
        if options["interactive"] and input(question) != "yes":  # Before any table is locked.
            raise CommandError("Nothing was erased.", returncode=0)
        with guards.lifted():
            super().handle(**options | {"interactive": False})
