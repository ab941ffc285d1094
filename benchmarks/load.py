"""Deadline day: returning farms view, edit, print and sign for three minutes, under Locust."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from decimal import Decimal

from django.conf import settings
from django.db import connection
from django.urls import reverse

from benchmarks.farms import PASSWORD, SEASON, herd, make_farms, make_reports, set_rates
from benchmarks.figures import Figure
from benchmarks.site import (
    PROJECT,
    Server,
    Visitor,
    median_seconds,
    peak_megabytes,
    serving,
    session_of,
)
from emissions.editing import start_report
from emissions.models import ReportingYear, Throughput
from facilities.models import User
from forms_reports.filing.signing import submit_report
from forms_reports.models import Submission

SECONDS = 180
FARMS = int(os.environ.get("AER_BENCH_FARMS", 300))
PRINTERS = 30
PDF = "print a draft"
VIEWED = (
    "emissions:report",
    "emissions:worksheet",
    "emissions:processes",
    "emissions:validation",
    "forms_reports:summary",
)


def measure() -> Iterator[Figure]:
    farm_count, processes = (FARMS, 2) if connection.vendor == "postgresql" else (30, 1)
    plan, outcome = settings.DATA_DIR / "plan.json", settings.DATA_DIR / "outcome.json"
    plan.write_text(json.dumps({"seconds": SECONDS, "farms": _farms(farm_count)}))
    with serving(processes) as server:
        locust = [sys.executable, "-m", "locust", "--headless", "--only-summary"]
        locust += [
            "--locustfile=benchmarks/locustfile.py",
            f"--host=http://127.0.0.1:{server.port}",
        ]
        locust += [
            f"--users={farm_count}",
            f"--spawn-rate={farm_count / 10}",
            f"--run-time={SECONDS}",
        ]
        locust += ["--stop-timeout=30", f"--plan={plan}", f"--outcome={outcome}"]
        before = _floor_ms(server)
        run = subprocess.run(locust, cwd=PROJECT, capture_output=True, text=True, check=False)
        floors = f"the floor was {before:.1f} ms before and {_floor_ms(server):.1f} ms after"
        if not outcome.exists():
            raise RuntimeError(f"Locust did not finish:\n{run.stderr}")
        memory = max(map(peak_megabytes, server.web_processes()))
        locked = server.log.read_text().count("database is locked")

    seen = json.loads(outcome.read_text())
    requests = sum(kind["count"] for kind in seen["requests"].values())
    note = "; ".join(
        [f"of {requests:,} requests from {farm_count} farms", floors, *seen["errors"][:3]]
    )
    yield Figure("Errors", len(seen["errors"]), 0, "", note)
    yield Figure('"database is locked" in the log', locked, 0, "")
    for name, kind in sorted(seen["requests"].items()):
        if name != PDF:
            yield Figure(f"p95: {name}", kind["p95"], 500, "ms", f"{kind['count']:,} requests")
    prints = seen["requests"].get(PDF, {"count": 0, "p95": 0})
    yield Figure("Drafts not printed", PRINTERS - prints["count"], 0, "", f"p95 {prints['p95']} ms")
    yield Figure("Farms not submitted exactly once", _not_signed_once(farm_count), 0, "")
    lost = _lost_writes(seen["acknowledged"])
    yield Figure(
        "Acknowledged writes missing", lost, 0, "", f"of {len(seen['acknowledged'])} farms' last"
    )
    yield Figure("Web process's peak memory", memory, 250, "MB")


def _floor_ms(server: Server) -> float:
    """The load has no ratio, so this says how fast the machine was."""
    visitor = Visitor(server, User.objects.earliest("pk"))
    return median_seconds(lambda: visitor.get("/floor/"))[0] * 1000


def _farms(count: int) -> list[dict[str, object]]:
    set_rates()
    farms = make_farms(count)
    earlier = make_reports([(facility, "2024", [herd(facility.pk)]) for facility, _ in farms])
    season = ReportingYear.objects.get(key=SEASON)
    drafts = []
    for (facility, signer), (report, _) in zip(farms, earlier, strict=True):
        submit_report(report, signer, make_pdf=False)
        drafts.append(start_report(facility, season, signer, from_previous=True))
    return [
        {
            "report": report.pk,
            "session": session_of(signer),
            "name": signer.name,
            "password": PASSWORD,
            "prints": number * PRINTERS % count < PRINTERS,
            "pages": [reverse(page, args=[report.pk]) for page in VIEWED]
            + [reverse("forms_reports:form", args=[report.pk, "S"])],
            "questions": reverse("emissions:questions", args=[report.pk]),
            "worksheet": reverse("emissions:worksheet", args=[report.pk]),
            "package": reverse("forms_reports:package", args=[report.pk]),
            "submit": reverse("filing:submit", args=[report.pk]),
        }
        for number, ((_, signer), report) in enumerate(zip(farms, drafts, strict=True))
    ]


def _not_signed_once(farm_count: int) -> int:
    signed = Submission.objects.filter(report__year=SEASON)
    return farm_count - signed.filter(version=1).count() + signed.filter(version=2).count()


def _lost_writes(acknowledged: dict[str, int]) -> int:
    """A farm's last saved count must be in its rows, and in what it signed."""
    cows = Throughput.objects.filter(process__activity="58a")
    stored = dict(cows.values_list("process__source__report", "amount"))
    signed = {
        submission.report_id: submission.statement.report.sources[0].processes[0].throughput
        for submission in Submission.objects.filter(report__year=SEASON).with_records()
    }
    return sum(
        {stored[int(report)], signed.get(int(report))} != {Decimal(count)}
        for report, count in acknowledged.items()
    )
