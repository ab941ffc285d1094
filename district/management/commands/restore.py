from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.utils.timezone import localtime

from district.backups.command import BackupFileCommand
from district.backups.restoring import restore


class Command(BackupFileCommand):
    help = "Load a backup and check every copy of record's hash. Stop the site first."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--force", action="store_true", help="replace the data that is there")
        parser.add_argument(
            "--allow-altered",
            action="store_true",
            help="restore even if a signed record no longer matches its hash",
        )

    def handle(self, *, file: Path, force: bool, allow_altered: bool, **options: Any) -> None:
        restored = restore(file, force=force, allow_altered=allow_altered)
        for fault in restored.faults:
            self.stderr.write(fault)
        verdict = "some are altered" if restored.faults else "every hash matches"
        made = localtime(restored.made_at)
        self.stdout.write(
            f"Restored {restored.rows:,} rows, as of {made:%Y-%m-%d %H:%M %Z}. "
            f"Checked {restored.signed_versions:,} signed versions: {verdict}."
        )
