from pathlib import Path
from typing import Any

from district.backups.backing_up import back_up
from district.backups.command import BackupFileCommand


class Command(BackupFileCommand):
    help = "Write all data to one file. The site can stay in use."

    def handle(self, *, file: Path, **options: Any) -> None:
        rows = back_up(file)
        self.stdout.write(f"Wrote {rows:,} rows to {file} ({file.stat().st_size:,} bytes).")
