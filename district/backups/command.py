from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError

from aer.commands import BAD_INPUT
from aer.core.errors import BadInput
from aer.database import require_database


class BackupFileCommand(BaseCommand):
    """Takes the file's path, and turns every failure into a message and an exit status."""

    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.allow_abbrev = False  # Settings look for "--demo" before this parser runs.
        parser.add_argument("file", type=Path)
        parser.add_argument("--demo", action="store_true", help="work on the demo's database")

    def execute(self, *args: Any, **options: Any) -> str | None:
        path = options["file"]
        require_database()
        try:
            return super().execute(*args, **options)
        except BadInput as error:
            message = "\n".join(f"{path}: {problem}" for problem in error.problems)
            raise CommandError(message, returncode=BAD_INPUT) from None
        except OSError as error:
            raise CommandError(f"{path}: {error.strerror}", returncode=BAD_INPUT) from None
        except DatabaseError as error:
            raise CommandError(f"The database failed, and nothing was changed: {error}") from None
