from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError

from aer.commands import BAD_INPUT
from district.backups import schema
from district.backups.snapshot import snapshot
from district.integrity import all_faults
from forms_reports.core.wording import counted
from forms_reports.models import Filing, Submission


class Command(BaseCommand):
    help = "Check every stored hash, balance and tally. The site can stay in use."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.allow_abbrev = False  # Settings look for "--demo" before this parser runs.
        parser.add_argument("--demo", action="store_true", help="work on the demo's database")

    def handle(self, **options: Any) -> None:
        faults = 0
        try:
            with snapshot():
                _require_this_release()
                for fault in all_faults():
                    self.stdout.write(" ".join(fault.split()))
                    faults += 1
                versions = counted(Submission.objects.count(), "signed version")
                checked = f"Checked {versions} and {counted(Filing.objects.count(), 'balance')}"
        except DatabaseError as error:
            raise CommandError(f"The database could not be read: {error}") from None
        if faults:
            raise CommandError(f"{checked}: {counted(faults, 'fault')}.")
        self.stdout.write(f"{checked}: no fault.")


def _require_this_release() -> None:
    applied = schema.applied_migrations()
    if not schema.our_tables():
        problem = "There is no data to check. Look at AER_DATA_DIR and DATABASE_URL."
    elif schema.upgraded_apps(applied):
        problem = "A newer release has used this database. Check it with that release."
    elif not schema.is_up_to_date(applied):
        problem = "This database is an earlier release's. Back it up, then run `aer migrate`."
    else:
        return
    raise CommandError(problem, returncode=BAD_INPUT)
