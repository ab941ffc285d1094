"""The staff's and the public's lists at 2,000 facilities × 5 years, and again at 20,000."""

import time
from collections.abc import Iterator
from datetime import datetime
from functools import partial

from django.db import connection
from django.urls import reverse
from django.utils import timezone

from benchmarks.cloning import multiply_farms
from benchmarks.farms import SEASON, YEARS, herd, make_farms, make_reports, set_rates
from benchmarks.figures import Figure
from benchmarks.site import Visitor, median_seconds, peak_megabytes, serving
from facilities.models import Agency, Facility, StaffRole, User
from forms_reports.filing.bulk import DraftToFile, file_in_bulk
from forms_reports.filing.tallies import rebuild_tallies
from herds.models import BoardCount

PAGES = {
    "Dashboard": "review:dashboard",
    "Queue": "review:queue",
    "Public search": "public:search",
    "Public county totals": "public:counties",
}


def measure() -> Iterator[Figure]:
    reviewer = User.objects.create_user("reviewer@example.com", staff_role=StaffRole.REVIEWER)
    Agency(pk=1, public_lookup=True).save()
    _seed(200, reviewer)
    timings = []
    for _ in range(2):
        multiply_farms(10)
        rebuild_tallies()
        with connection.cursor() as cursor:
            cursor.execute(
                "VACUUM ANALYZE" if connection.vendor == "postgresql" else "PRAGMA optimize"
            )
        with serving() as server:
            visitor = Visitor(server, reviewer)
            pages = [f"{reverse(name)}?year={SEASON}" for name in PAGES.values()]
            visits = (partial(visitor.get, page) for page in ("/floor/", *pages))
            timings.append(median_seconds(*visits, rounds=101))
    facilities = Facility.objects.count()
    (small_floor, *smalls), (large_floor, *larges) = timings
    # The sizes are timed a minute apart. The floor shows how the machine's speed moved meanwhile.
    drift = large_floor / small_floor
    for name, small, large in zip(PAGES, smalls, larges, strict=True):
        note = (
            f"{large * 1000:.1f} ms; {small * 1000:.1f} ms at {facilities // 10:,}; "
            f"the floor moved {drift:.2f} ×"
        )
        yield Figure(f"{name} at {facilities:,} facilities", large / small / drift, 2, "×", note)

    with serving() as server:
        started = time.perf_counter()
        workbook = Visitor(server, reviewer).get(reverse("district:year_workbook", args=[SEASON]))
        note = f"{len(workbook) / 2**20:.1f} MB file in {time.perf_counter() - started:.0f} s"
        peak = peak_megabytes(server.web_processes()[0])
        yield Figure("Web process exporting the year", peak, 250, "MB", note)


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
