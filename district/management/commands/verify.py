from collections.abc import Iterable
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError, OperationalError

from aer.commands import BAD_INPUT
from aer.database import require_database
from district.backups import schema
from district.backups.snapshot import snapshot
from district.integrity import derived_faults, source_faults
from district.integrity.mending import mend_derived_rows
from forms_reports.core.wording import counted
from forms_reports.models import Filing, Submission

FAULT = 1
DERIVED = "tallies, public records and inventories' herds"


class Command(BaseCommand):
    help = "Check every stored hash, balance and tally. The site can stay in use."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.allow_abbrev = False  # Settings look for "--demo" before this parser runs.
        parser.add_argument("--demo", action="store_true", help="work on the demo's database")
        parser.add_argument(
            "--mend", action="store_true", help=f"first rebuild the {DERIVED} that are wrong"
        )

    def handle(self, *, mend: bool, **options: Any) -> None:
        require_database(returncode=BAD_INPUT)
        self.faults = 0
        try:
            _require_this_release()
            if mend:
                self.stdout.write(f"Rebuilt {counted(mend_derived_rows(), 'row')}.")
            with snapshot():
                self.print_faults(source_faults())
                at_source = self.faults
                self.print_faults(derived_faults())
                versions = counted(Submission.objects.count(), "signed version")
                checked = f"Checked {versions} and {counted(Filing.objects.count(), 'balance')}"
        except DatabaseError as error:
            # A lost connection or a file that will not open says nothing about the data.
            status = BAD_INPUT if isinstance(error, OperationalError) and not self.faults else FAULT
            raise CommandError(f"Cannot use the database: {error}", returncode=status) from None
        if not self.faults:
            self.stdout.write(f"{checked}: no fault.")
            return
        verdict = f"{checked}: {counted(self.faults, 'fault')}."
        if mend and at_source:
            verdict += " --mend changes no record or filing, and copies from none that has a fault."
        elif self.faults > at_source:
            verdict += f" `aer verify --mend` rebuilds the {DERIVED}."
        raise CommandError(verdict, returncode=FAULT)

    def print_faults(self, faults: Iterable[str]) -> None:
        for fault in faults:
            self.stdout.write(" ".join(fault.split()))
            self.faults += 1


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
