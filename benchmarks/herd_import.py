"""How long a herd import takes, from the file's bytes to the last draft, and how much memory.

    python -m benchmarks.herd_import

Each size runs in a process and a database of its own: SQLite, or PostgreSQL by DATABASE_URL.
"""

import csv
import io
import multiprocessing
import os
import random
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeVar

from tabulate import tabulate

T = TypeVar("T")

FARMS = 2000
MOST_SECONDS = 10
MOST_MB = 300
MOST_MB_AT_SCALE = 250
LONGEST_STANDSTILL = 5
SCALE = 10
MOST_TIMES_AS_LONG = 12
HEADINGS = (
    "Facility Name", "Operator Name", "Facility Address", "Facility City", "County", "Latitude",
    "Longitude", "Reg Measure", "WDID", "Place ID", "Animal Start Date", "Animal End Date",
    "Cafo Subtype", "Milking Cows", "Dry Cows", "Heifers", "Calves", "Other", "Other Type",
)  # fmt: skip


@dataclass(frozen=True)
class Run:
    """`saving_seconds` is the longest transaction, during which SQLite's other writers wait."""

    farms: int
    seconds: float
    cpu_seconds: float
    saving_seconds: float
    peak_mb: float
    standstill_seconds: float = 0


def herd_file(farms: int) -> bytes:
    """Invented farms, in the water board's layout."""
    chance = random.Random(farms)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(HEADINGS)
    for number in range(1, farms + 1):
        place = [f"{number} Example Road", "Exampleton", "Riverside", "33.82000", "-117.14000"]
        ids = [700_000 + number, f"8 {number:09}", 900_000 + number]
        dates = ["2/8/23", "12/31/23"] if number % 5 == 0 else ["", ""]
        head = [chance.randrange(1, most) for most in (4000, 600, 1500, 700)]
        other = [10, "Bulls"] if number % 5 == 1 else ["", ""]
        names = [f"Example Farm {number}", f"Example Operator {number}"]
        writer.writerow([*names, *place, *ids, *dates, "Mature dairy cattle", *head, *other])
    return text.getvalue().encode()


def measure(farms: int) -> Run:
    """Another process migrates, as under `aer serve`, so that its memory is not counted."""
    with tempfile.TemporaryDirectory() as folder:
        _in_a_new_process(_make_database, folder)
        return _in_a_new_process(_import_and_drop, folder, farms)


def _in_a_new_process(work: Callable[..., T], *arguments: object) -> T:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(work, *arguments).result()


def _connect(folder: str) -> Any:
    import django
    from django.db import connection

    os.environ.update(
        DJANGO_SETTINGS_MODULE="aer.settings", AER_DATA_DIR=folder, AER_LOG_LEVEL="WARNING"
    )
    django.setup()
    is_sqlite = connection.vendor == "sqlite"
    name = f"{folder}/herds.sqlite3" if is_sqlite else f"aer_herd_import_{os.getppid()}"
    connection.settings_dict["TEST"]["NAME"] = name
    return connection


def _make_database(folder: str) -> None:
    _connect(folder).creation.create_test_db(verbosity=0, serialize=False)


def _import_and_drop(folder: str, farms: int) -> Run:
    connection = _connect(folder)
    database = connection.settings_dict
    original, database["NAME"] = database["NAME"], database["TEST"]["NAME"]
    try:
        return _timed_import(farms)
    finally:
        connection.creation.destroy_test_db(original, verbosity=0)


def _timed_import(farms: int) -> Run:
    from django.db import connection, transaction

    from emissions.models import Process, Report
    from facilities.jobs import run_waiting_jobs
    from facilities.models import StaffRole, User
    from herds.models import Choice
    from herds.staging import choose_for_rows, receive_file
    from herds.tasks import start_import

    user = User.objects.create_user("staff@example.com", staff_role=StaffRole.ADMINISTRATOR)
    content = herd_file(farms)
    begun, lengths, moves = [0.0], [], []

    def time_transactions(execute: Callable[..., Any], *statement: Any) -> Any:
        if connection.in_atomic_block and not begun[0]:
            begun[0] = time.perf_counter()
            transaction.on_commit(note_length)
        if statement[0].startswith('UPDATE "herds_upload"') and '"rows_ready"' in statement[0]:
            moves.append(time.perf_counter())
        return execute(*statement)

    def note_length() -> None:
        lengths.append(time.perf_counter() - begun[0])
        begun[0] = 0

    started, cpu_started = time.perf_counter(), time.process_time()
    with connection.execute_wrapper(time_transactions):
        upload = receive_file(user, "herds.csv", content, year=None)
        choose_for_rows(upload, upload.rows.all(), Choice.CREATE)
        start_import(upload, user)
        run_waiting_jobs()
    ended, cpu_ended = time.perf_counter(), time.process_time()
    if (Report.objects.count(), Process.objects.count()) != (farms, farms * 4):
        raise RuntimeError("the import did not give every farm its draft")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak_mb = peak / (2**20 if sys.platform == "darwin" else 2**10)
    still = max(later - earlier for earlier, later in pairwise([*moves, ended]))
    return Run(farms, ended - started, cpu_ended - cpu_started, max(lengths), peak_mb, still)


def figures() -> list[tuple[str, float, float | None]]:
    """Each measure, its value, and the most that it may be, where it has a target."""
    small, large = measure(FARMS), measure(FARMS * SCALE)
    return [
        (f"{small.farms:,} farms, seconds", small.seconds, MOST_SECONDS),
        (f"{small.farms:,} farms, peak MB", small.peak_mb, MOST_MB),
        (
            f"{large.farms:,} farms, times as long",
            large.seconds / small.seconds,
            MOST_TIMES_AS_LONG,
        ),
        (f"{large.farms:,} farms, peak MB", large.peak_mb, MOST_MB_AT_SCALE),
        (
            f"{large.farms:,} farms, the bar stands still, seconds",
            large.standstill_seconds,
            LONGEST_STANDSTILL,
        ),
        *((f"{run.farms:,} farms, CPU seconds", run.cpu_seconds, None) for run in (small, large)),
        *(
            (f"{run.farms:,} farms, longest transaction, seconds", run.saving_seconds, None)
            for run in (small, large)
        ),
    ]


def main() -> int:
    rows = [
        (name, value, most, "" if most is None else "met" if value <= most else "MISSED")
        for name, value, most in figures()
    ]
    print(tabulate(rows, headers=("Measure", "Value", "At most", ""), floatfmt=".1f"))
    return int(any(row[-1] == "MISSED" for row in rows))


if __name__ == "__main__":
    sys.exit(main())
