"""Staff's long jobs in a year of 2,058 signed reports, each against its time at a tenth of that."""

import time
from collections.abc import Callable, Iterator
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from aer.sheets import csv_lines
from benchmarks.farms import SEASON, herd, make_farms, make_reports, set_rates
from benchmarks.figures import Figure
from benchmarks.progress import standstill, watch
from benchmarks.saving import saving_during_imports
from benchmarks.site import Server, Visitor, median_seconds, serving
from billing.deposits.samples import bank_sheet
from district.core.rates import raised
from emissions.models import ReportingYear
from facilities.models import Facility, Membership, StaffRole, User
from forms_reports.filing.bulk import DraftToFile, file_in_bulk
from forms_reports.filing.references import reference_of
from forms_reports.filing.tallies import rebuild_tallies
from forms_reports.models import FeeSchedule, Filing, Payment, RateCorrection
from herds.core import HerdClass
from herds.models import BoardCount
from inventory.changes import create_inventory
from inventory.core.inputs import InventoryData
from letters.models import Mailing

SIZES = (206, 2058)
YEAR = str(int(SEASON) - 1)


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    standstill_seconds: float
    peak_mb: float


def measure(*parts: str) -> Iterator[Figure]:
    staff = User.objects.create_user("staff@example.com", staff_role=StaffRole.ADMINISTRATOR)
    set_rates()
    counts = {"dairy": {"head": {"milking_cows": 1_000_000}}}
    data = InventoryData.checked({"format": 1, "year": int(YEAR), "categories": counts})
    tab = reverse("inventory:reported", args=[create_inventory(data, "", staff).pk])
    ratios: list[float] = []
    runs: dict[str, list[Run]] = {part: [] for part in JOBS}
    with serving() as server:
        for size in SIZES:
            _file_reports(size, staff)
            if "inventory" in parts:
                ratio, note = _reports_tab(Visitor(server, staff), tab)
                ratios.append(ratio)
                if size == SIZES[-1]:
                    name = f"Inventory's reports tab at {size:,} reports"
                    yield Figure(name, ratio / ratios[0], 3, "×", note)
            for part, (name, prepare) in JOBS.items():
                if part in parts:
                    runs[part].append(_timed(prepare(size), server, staff))
                    if size == SIZES[-1]:
                        yield from _compared(name, *runs[part])
        if "saving" in parts:
            yield from saving_during_imports(server, staff, SIZES[-1])


def _file_reports(size: int, reviewer: User) -> None:
    """Adds farms until there are so many reports. A tenth of them are not accepted yet."""
    filed, year = Filing.objects.count(), ReportingYear.objects.get(key=YEAR)
    farms = make_farms(size - filed, first=filed)
    head = {HerdClass.MILKING_COWS: Decimal(1000)}
    BoardCount.objects.bulk_create(BoardCount.of(farm, year, head) for farm, _ in farms)
    drafts = make_reports([(farm, YEAR, [herd(farm.pk)]) for farm, _ in farms])
    signed_at = timezone.make_aware(datetime.fromisoformat(f"{SEASON}-02-01"))
    file_in_bulk(
        [
            DraftToFile(report, data, signer, signed_at, reviewer if farm.pk % 10 else None)
            for (farm, signer), (report, data) in zip(farms, drafts, strict=True)
        ]
    )
    rebuild_tallies()


def _reports_tab(visitor: Visitor, tab: str) -> tuple[float, str]:
    """Its time against the floor, which cancels the machine's drift between the two sizes."""
    started = time.perf_counter()
    visitor.get(tab)
    first = time.perf_counter() - started
    floor, usual = median_seconds(partial(visitor.get, "/floor/"), partial(visitor.get, tab))
    BoardCount.objects.order_by("pk")[0].delete()
    started = time.perf_counter()
    visitor.get(tab)
    changed = time.perf_counter() - started
    note = f"{usual * 1000:.0f} ms; {changed * 1000:.0f} ms after a change; {first:.1f} s at first"
    return usual / floor, note


# From the first page to the end of the job. Returns the longest that its bar stood still.
Job = Callable[[Visitor], float]


def _timed(job: Job, server: Server, staff: User) -> Run:
    visitor, started, cpu = Visitor(server, staff), time.perf_counter(), server.cpu_seconds()
    still = job(visitor)
    seconds, cpu = time.perf_counter() - started, server.cpu_seconds() - cpu
    while DBTaskResult.objects.ready().exists():  # Mail that it queued would slow the next job.
        time.sleep(0.2)
    return Run(seconds, cpu, still, server.largest_megabytes())


def _compared(name: str, tenth: Run, whole: Run) -> Iterator[Figure]:
    note = (
        f"{whole.seconds:.1f} s, CPU {whole.cpu_seconds:.1f} s; "
        f"{tenth.seconds:.1f} s and {tenth.cpu_seconds:.1f} s for {SIZES[0]}"
    )
    yield Figure(f"{name}, {SIZES[-1]:,}", whole.seconds / tenth.seconds, 12, "×", note)
    yield standstill(name, whole.standstill_seconds)
    yield Figure(f"{name}: the largest process", whole.peak_mb, 250, "MB")


def _correction(size: int) -> Job:
    higher = raised(FeeSchedule.objects.in_force(YEAR), Decimal("0.1"), f"Rates for {size}")
    schedule = FeeSchedule.objects.create(year_id=YEAR, document=higher.model_dump_json())
    page = reverse("district:corrections", args=[YEAR])

    def correct(visitor: Visitor) -> float:
        visitor.get(page)  # The preview of every bill.
        still = watch(visitor, visitor.post(page, reason="A typing slip", seen=schedule.pk))
        _require(RateCorrection.objects.get(schedule=schedule).adjustments.count(), size)
        return still

    return correct


def _checks(size: int) -> Job:
    checks = [
        (
            f"{size}{each.pk:05}",
            each.name,
            reference_of(each.report),
            "",
            round(each.balance / 2, 2),
        )
        for each in Filing.objects.select_related("report")
    ]
    content = "".join(csv_lines(bank_sheet(timezone.localdate(), checks))).encode()
    before = Payment.objects.count()

    def record(visitor: Visitor) -> float:
        file = SimpleUploadedFile("checks.csv", content)
        visitor.get(page := visitor.post(reverse("billing:deposits"), file=file))
        still = watch(visitor, visitor.post(f"{page}record/"))
        visitor.get(page)
        _require(Payment.objects.count() - before, size)
        return still

    return record


def _letters(size: int) -> Job:
    """To further farms, which have no signer yet."""
    farms = make_farms(size, first=10 * Facility.objects.count() + 10 * SIZES[-1])
    Membership.objects.filter(facility__in=[farm for farm, _ in farms]).delete()

    def print_letters(visitor: Visitor) -> float:
        still = watch(visitor, page := visitor.post(reverse("enrolling:invite")))
        visitor.get(f"{page}letters.pdf")
        _require(Mailing.objects.latest("pk").pages, size)
        return still

    return print_letters


def _require(done: int, size: int) -> None:
    if done != size:
        raise RuntimeError(f"The job did {done} of {size}.")


JOBS = {
    "correction": ("Correcting a rate", _correction),
    "checks": ("Importing checks", _checks),
    "letters": ("Letters", _letters),
}
