"""Lists at 2,000 facilities × 5 years and again at 20,000, and a year of those as a workbook."""

import time
from collections.abc import Iterator
from datetime import datetime
from functools import partial

from django.db import connection
from django.urls import reverse
from django.utils import timezone

from api.tokens import create_token
from benchmarks.cloning import multiply_farms
from benchmarks.farms import SEASON, YEARS, herd, make_farms, make_reports, set_rates
from benchmarks.figures import Figure
from benchmarks.progress import standstill, watch
from benchmarks.site import Server, Visitor, median_seconds, serving
from district.models import PdfArchive
from facilities.models import Agency, Facility, StaffRole, User
from forms_reports.filing.bulk import DraftToFile, file_in_bulk
from forms_reports.filing.ledger import record_payments
from forms_reports.filing.tallies import rebuild_tallies
from forms_reports.models import Filing, Payment
from herds.models import BoardCount

PAGES = {
    "Dashboard": "review:dashboard",
    "Queue": "review:queue",
    "Public search": "public:search",
    "Public county totals": "public:counties",
}
# Half of the 35 s that it took in release 1.0, on the machine in docs/performance.md.
WORKBOOK_SECONDS = 17.5
PAID_YEAR = "2024"


def measure(*parts: str) -> Iterator[Figure]:
    parts = parts or ("district", "workbook")
    reviewer = User.objects.create_user("reviewer@example.com", staff_role=StaffRole.REVIEWER)
    Agency(pk=1, public_lookup=True).save()
    _seed(200, reviewer)
    _grow_tenfold()
    if "district" in parts:
        with serving() as server:
            small = _time_lists(server, reviewer)
    _grow_tenfold()
    with serving() as server:
        if "district" in parts:
            yield from _compared(small, _time_lists(server, reviewer))
        if "workbook" in parts:
            yield from _workbook(server, reviewer)


def _lists() -> dict[str, str]:
    search, api = reverse("public:search"), "/api/v1"
    return {name: f"{reverse(route)}?year={SEASON}" for name, route in PAGES.items()} | {
        "Public search, by name": f"{search}?name=farm+177",
        "Public search, by tons": f"{search}?county=Orange&order=VOC",
        "API facilities": f"{api}/facilities",
        "API facilities, by ID": f"{api}/facilities?district_id=100177",
        "API reports": f"{api}/reports",
        "API reports, by status": f"{api}/reports?year={SEASON}&status=submitted",
        "API reports, changed": f"{api}/reports?changed_since=2020-01-01",
        "API payments": f"{api}/payments",
        "API payments, by year": f"{api}/payments?year={PAID_YEAR}",
    }


def _time_lists(server: Server, reviewer: User) -> dict[str, float]:
    visitor, pages = Visitor(server, reviewer), {"floor": "/floor/"} | _lists()
    token = create_token(reviewer, f"Port {server.port}", read_only=True, days=1)
    visitor.headers["Authorization"] = f"Bearer {token}"
    seconds = median_seconds(*(partial(visitor.get, page) for page in pages.values()))
    return dict(zip(pages, seconds, strict=True))


def _compared(small: dict[str, float], large: dict[str, float]) -> Iterator[Figure]:
    # The sizes are timed a minute apart. The floor shows how the machine's speed moved meanwhile.
    drift, facilities = large.pop("floor") / small["floor"], Facility.objects.count()
    for name, seconds in large.items():
        note = (
            f"{seconds * 1000:.1f} ms; {small[name] * 1000:.1f} ms at {facilities // 10:,}; "
            f"the floor moved {drift:.2f} ×"
        )
        yield Figure(f"{name} at {facilities:,}", seconds / small[name] / drift, 2, "×", note)


def _workbook(server: Server, reviewer: User) -> Iterator[Figure]:
    visitor, started, cpu = Visitor(server, reviewer), time.perf_counter(), server.cpu_seconds()
    page = visitor.post(reverse("district:make_workbook", args=[SEASON]))
    still = watch(visitor, f"{page}&kind=workbook")
    made = PdfArchive.objects.get()
    content = visitor.get(reverse("district:workbook_file", args=[made.pk]))
    seconds, name = time.perf_counter() - started, "The year's workbook"
    note = f"{made.total:,} reports, {len(content) / 2**20:.1f} MB"
    note += f"; CPU {server.cpu_seconds() - cpu:.1f} s"
    yield Figure(name, seconds, WORKBOOK_SECONDS, "s", note)
    yield standstill(name, still)
    started, cpu = time.perf_counter(), server.cpu_seconds()
    visitor.get(reverse("district:year_workbook", args=[SEASON]))
    seconds, note = time.perf_counter() - started, f"CPU {server.cpu_seconds() - cpu:.1f} s"
    yield Figure(f"{name}, at its direct address", seconds, WORKBOOK_SECONDS, "s", note)
    yield Figure(f"{name}: the largest process", server.largest_megabytes(), 250, "MB")


def _grow_tenfold() -> None:
    multiply_farms(10)
    rebuild_tallies()
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE" if connection.vendor == "postgresql" else "PRAGMA optimize")


def _seed(count: int, reviewer: User) -> None:
    """In the season, a tenth have not started, a tenth are in draft and three tenths wait."""
    set_rates()
    farms = make_farms(count)
    BoardCount.objects.bulk_create(
        BoardCount(facility=facility, year_id=SEASON, milking_cows=1000, over_threshold=True)
        for facility, _ in farms
    )
    for year in YEARS:
        started = [(n % 10, farm) for n, farm in enumerate(farms) if year != SEASON or n % 10]
        drafts = make_reports([(farm, year, [herd((farm.pk, year))]) for _, (farm, _) in started])
        signed_at = timezone.make_aware(datetime.fromisoformat(f"{int(year) + 1}-02-01"))
        file_in_bulk(
            [
                DraftToFile(
                    report,
                    data,
                    signer,
                    signed_at,
                    reviewer if year != SEASON or tenth > 4 else None,
                )
                for (tenth, (_, signer)), (report, data) in zip(started, drafts, strict=True)
                if year != SEASON or tenth > 1
            ]
        )
    rebuild_tallies()
    paid = Filing.objects.filter(year=PAID_YEAR)
    checks = [
        Payment(report_id=each.pk, amount=each.balance, received_on=timezone.localdate())
        for each in paid
    ]
    record_payments(checks, reviewer, at=timezone.now())
