"""Reports taken through filing, without the cost of a PDF."""

from datetime import datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
from django.urls import reverse

from district.fees.publishing import publish_schedule
from district.forms import digest
from district.program.changes import YEAR_FIELDS_WITH_HOUR, change_year
from district.program.saving import values_of
from emissions.editing import editing
from emissions.models import Attachment, PollutantRow, Report, ReportingYear, StoredFile, Throughput
from emissions.reading import WITH_HEADINGS
from emissions.workspace import Workspace
from forms_reports.core.schedules import Schedule
from forms_reports.filing.account import account_lines
from forms_reports.filing.amending import start_amendment
from forms_reports.filing.ledger import balance
from forms_reports.filing.records import signed_pdf
from forms_reports.filing.review import accept_report
from forms_reports.filing.signing import submit_report
from forms_reports.models import FeeSchedule, Filing
from tests.support.people import PASSWORD
from tests.support.reports import data_with, process, store_report

PACIFIC = ZoneInfo("America/Los_Angeles")


def pacific(*parts):
    """`pacific(2007, 8, 30, 23, 59)`."""
    return datetime(*parts, tzinfo=PACIFIC)


def fresh(report):
    return Report.objects.select_related(*WITH_HEADINGS).get(pk=report.pk)


def filing_of(report):
    return Filing.objects.get(report=report)


def noon_on_due_date(report):
    due = report.year.due
    return pacific(due.year, due.month, due.day, 12)


def sign(report, signer, at=None, make_pdf=False, **options):
    """Sign on time unless `at` says otherwise. Returns the Submission."""
    at = at or noon_on_due_date(report)
    submission = submit_report(report, signer, at=at, make_pdf=False, **options)
    if make_pdf:
        signed_pdf(submission)
    report.refresh_from_db(fields=["status"])
    return submission


def accept(report, reviewer):
    accept_report(report, reviewer, filing_of(report).version)
    report.refresh_from_db(fields=["status"])


def set_throughput(report, user, amount, source=1, process=1):
    with editing(Workspace(report, user), "Changed a throughput"):
        Throughput.objects.filter(
            process__source__report=report, process__source__number=source, process__number=process
        ).update(amount=Decimal(amount))


def amend(report, signer, throughput=None, at=None, reason="Recounted the herd"):
    """Sign an amendment that sets the first process's throughput, or changes nothing."""
    start_amendment(report, signer, reason)
    if throughput is not None:
        set_throughput(report, signer, throughput)
    return sign(report, signer, at)


def attach(report, name="source test.txt", content=b"Measured in May."):
    """Attach a file to the report's first row with an own factor."""
    row = PollutantRow.objects.filter(process__source__report=report).first()
    file = StoredFile.keep(content)
    return Attachment.objects.create(row=row, file=file, name=name, size=len(content))


@pytest.fixture
def submitted_report(dairy_report, signer):
    """The 2006-07 dairy, signed on its due date. It owes $4,144.38."""
    sign(dairy_report, signer)
    return fresh(dairy_report)


@pytest.fixture
def accepted_report(submitted_report, reviewer):
    accept(submitted_report, reviewer)
    return submitted_report


def set_ammonia_rate(rate, year="2025"):
    schedule = Schedule(format=1, name=f"Ammonia at {rate}", toxics={"NH3": {"rate": rate}})
    return FeeSchedule.objects.create(year_id=year, document=schedule.model_dump_json())


def store_ammonia_report(facility, pounds=1000):
    """A 2025 report, due on May 1, 2026, whose throughput is its pounds of ammonia."""
    own = {"pollutant": "NH3", "factor": 1, "source": "source_test", "comment": "Test of May"}
    return store_report(facility, data_with(process("custom", pounds, unit="lb", pollutants=[own])))


def signature_entries(client, report, user, **changes):
    """What the signer sends after opening the page and filling it in."""
    shown = client.get(reverse("filing:submit", args=[report.pk])).context["form"].initial
    return {**shown, "declared": "on", "name": user.name, "password": PASSWORD, **changes}


@pytest.fixture
def dollar_report(facility):
    """A draft whose fee, in dollars, is its throughput: $1,000 to begin with."""
    set_ammonia_rate(1)
    return store_ammonia_report(facility)


@pytest.fixture
def quick_pdf(monkeypatch):
    """Skips laying out the forms, for tests that sign through the site and never read the PDF."""
    monkeypatch.setattr(
        "forms_reports.filing.records.package_pdf",
        lambda printout: b"%PDF " + printout.signature.sha256.encode(),
    )


def owed(report):
    """The balance, which the account's own lines and Form S as assessed must both come to."""
    amount = balance(report).amount
    assert account_lines(report)[-1].balance == amount
    assert filing_of(report).statement.bill.amount_due == amount
    return amount


def publish_ammonia_rate(rate, administrator):
    year = ReportingYear.objects.get(key="2025")
    schedule = Schedule(format=1, name=f"Ammonia at {rate}", toxics={"NH3": {"rate": rate}})
    in_force = year.schedules.first()
    return publish_schedule(year, schedule, in_force and in_force.pk, administrator)


def change_2025(administrator, **changes):
    year = ReportingYear.objects.get(key="2025")
    present = values_of(year, YEAR_FIELDS_WITH_HOUR)
    change_year(year, present | changes, digest(present), administrator)
