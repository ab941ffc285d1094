"""A farm that keeps saving while staff import herds, with every core kept busy besides."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from benchmarks.farms import SEASON, herd, make_farms, make_reports
from benchmarks.figures import Figure
from benchmarks.pages import worksheet_saves
from benchmarks.progress import watch
from benchmarks.site import Server, Visitor
from facilities.models import Facility, User
from herds.models import Outcome, Upload

# It stops by itself if the benchmark is killed.
SPIN = "import os\nparent = os.getppid()\nwhile os.getppid() == parent: sum(range(10**5))"


def saving_during_imports(server: Server, staff: User, farms: int) -> Iterator[Figure]:
    """The first import starts drafts from last year's reports. The second replaces those drafts."""
    listed = list(Facility.objects.filter(filings__isnull=False).order_by("pk")[:farms])
    ((facility, signer),) = make_farms(1, first=899_999)
    ((report, _),) = make_reports([(facility, SEASON, [herd(0)])])
    save = worksheet_saves(Visitor(server, signer), report.pk)
    waits, failures = [], 0
    with _busy_cores(), ThreadPoolExecutor(1) as thread:
        for cows, outcome in ((1100, Outcome.STARTED), (1200, Outcome.UPDATED)):
            importing = thread.submit(_import, Visitor(server, staff), listed, cows)
            while not importing.done():
                started = time.perf_counter()
                try:
                    save()
                except RuntimeError:
                    failures += 1
                waits.append(time.perf_counter() - started)
                time.sleep(0.1)
            importing.result()
            if Upload.objects.latest("pk").rows.filter(outcome=outcome).count() != farms:
                raise RuntimeError("The import did not give every farm its draft.")
    name = f"A save while {farms:,} farms import"
    yield Figure(f"{name}: failed", failures, 0, "saves", f"of {len(waits)}")
    yield Figure(f"{name}: slowest", max(waits), 3, "s")


def _import(visitor: Visitor, farms: list[Facility], cows: int) -> None:
    lines = ["Facility ID,Facility Name,Milking Cows,Dry Cows,Heifers,Calves"]
    lines += [f"{farm.district_id},{farm.name},{cows},200,800,300" for farm in farms]
    file = SimpleUploadedFile("herds.csv", "\n".join(lines).encode())
    page = visitor.post(reverse("herds:upload"), file=file, year=SEASON)
    watch(visitor, visitor.post(f"{page}import/"))


@contextmanager
def _busy_cores() -> Iterator[None]:
    with ExitStack() as spinning:
        for _ in range(os.cpu_count() or 2):
            spinner = spinning.enter_context(subprocess.Popen([sys.executable, "-c", SPIN]))
            spinning.callback(spinner.kill)
        yield
