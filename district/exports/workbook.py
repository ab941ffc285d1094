"""A year as one workbook: the version in force of each signed report, and nothing else."""

import hashlib
from collections.abc import Callable, Iterator
from copy import copy
from itertools import chain, islice
from typing import Any

from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone

from aer.core.decimals import NOT_SET
from aer.sheets import Sheet
from emissions.models import ReportingYear, Status
from facilities.models import Agency
from forms_reports.core.record import read_rows
from forms_reports.core.statement import Statement
from forms_reports.filing.positions import signed_positions
from forms_reports.models import FEE_FIELDS, TONS_FIELDS, Assessment, Filing, Payment, Submission
from forms_reports.models.fields import unpacked

BATCH = 200
SHEET_ROWS = 1_000_000  # Excel holds few more.
REPORTS_SHEET_SHARE = 5  # That sheet is about a fifth of the work.

FACILITY_HEADER = ["Facility ID", "Facility", "County"]
FACILITY_FIELDS = ("district_id", "name", "county")
REPORT_COLUMNS = {
    "Version": "version",
    "First filed": "first_filed_at",
    "Last signed": "submitted_at",
    "Filed late": "late",
    **{f"{key}, tons": field for key, field in TONS_FIELDS.items()},
    **{f"{key} fee, $": field for key, field in FEE_FIELDS.items()},
    "Other toxics fees, $": "other_toxics_fee",
    "Total fee, $": "fee",
    "Surcharges, $": "surcharge",
    "Paid, $": "paid",
    "Balance, $": "balance",
    "Every rate set": "complete",
    "Illustrative rates": "illustrative",
}
# After the hash, so that the columns before it keep their places.
LATER_COLUMNS = {
    "Written off, $": "written_off",
    "Superseded rates": "superseded_rates",
    "Superseded factors": "superseded_factors",
    "Assessed after an audit": "has_audit",
    "Entered from paper by": "keyed_by",
}
EMISSION_HEADER = [
    "Form row", "Process", "Activity code", "Activity", "Throughput", "Unit", "Pollutant",
    "Factor, lb", "Per", "Control", "Pounds", "Factor from",
]  # fmt: skip
REPORT_FIELDS = (*REPORT_COLUMNS.values(), *LATER_COLUMNS.values(), "status")
PAYMENT_HEADER = ["Received", "Kind", "Check number", "Amount, $"]

# Takes how many reports' worth of the work is done, and how many there are.
Progress = Callable[[int, int], object]


def year_sheets(year: ReportingYear, progress: Progress = lambda *_: None) -> Iterator[Sheet]:
    filings = Filing.objects.filter(year=year).order_by("name", "pk")
    titles = [
        f"{Agency.current().name or 'Annual emissions'}: reports for {year.data.period}",
        f"The latest signed version of each, as of {timezone.localtime():%Y-%m-%d %H:%M}.",
    ]
    if filings.exclude(audit=None).exists():
        titles[1] += " Where the district has assessed one after an audit, the figures are its own."
    if filings.filter(illustrative=True).exists():
        titles.append("Illustrative rates: these fees are invented, and are not the district's.")
    if filings.filter(complete=False).exists():
        titles.append("Where a rate is not set, a total adds only the lines that have one.")
    header = [*FACILITY_HEADER, "Status", *REPORT_COLUMNS, "SHA-256", *LATER_COLUMNS]
    keys = list(filings.values_list("pk", flat=True))
    yield Sheet("Reports", header, _report_rows(keys, progress), titles)
    emissions = _emission_rows(keys, progress)
    yield from _long_sheet("Emissions", EMISSION_HEADER, emissions, titles[:2])
    yield from _long_sheet("Payments", PAYMENT_HEADER, _payment_rows(year), titles[:1])


def fingerprint(year: ReportingYear) -> str:
    """Changes whenever the workbook would. Records and payments never change, so keys will do."""
    filings = _filings().filter(year=year).order_by("pk")
    rows = filings.values_list(*FACILITY_FIELDS, *REPORT_FIELDS, "submission", "assessment")
    payments = _payments(year).order_by("pk").values_list("pk", "report")
    digest = hashlib.sha256(repr((Agency.current().name, year.data.period)).encode())
    for row in chain(rows.iterator(), payments.iterator()):
        digest.update(repr(row).encode())
    return digest.hexdigest()


def statement_of(signed: Submission | Assessment) -> Statement:
    """Read through a copy: the row would keep its statement until its whole batch is let go."""
    return copy(signed).statement


def _long_sheet(
    name: str, header: list[str], rows: Iterator[list[Any]], titles: list[str]
) -> Iterator[Sheet]:
    """Runs on to further sheets. Each is written out before the next is asked for."""
    yield Sheet(name, [*FACILITY_HEADER, *header], islice(rows, SHEET_ROWS), titles)
    for number, first in enumerate(rows, start=2):
        rest = chain([first], islice(rows, SHEET_ROWS - 1))
        yield Sheet(f"{name} {number}", [*FACILITY_HEADER, *header], rest, titles)


def _report_rows(keys: list[int], progress: Progress) -> Iterator[list[Any]]:
    statuses = {key: str(label) for key, label in Status.choices}
    for start in range(0, len(keys), BATCH):
        progress(start // REPORTS_SHEET_SHARE, len(keys))
        rows = _read(keys[start : start + BATCH], *REPORT_FIELDS, "submission__sha256")
        waiting = signed_positions().in_bulk([row["pk"] for row in rows if not row["complete"]])
        for row in rows:
            if filing := waiting.get(row["pk"]):
                row |= dict.fromkeys(_fees_not_set(filing), NOT_SET)
            yield [
                *map(row.get, FACILITY_FIELDS),
                statuses[row["status"]],
                *map(row.get, REPORT_COLUMNS.values()),
                row["submission__sha256"],
                *map(row.get, LATER_COLUMNS.values()),
            ]


def _read(keys: list[int], *fields: str) -> list[dict[str, Any]]:
    """Whole, since on SQLite a query left open would stop the progress from being saved."""
    filings = _filings().filter(pk__in=keys).order_by("name", "pk")
    return list(filings.values("pk", *FACILITY_FIELDS, *fields))


def _filings() -> QuerySet[Any]:
    return Filing.objects.annotate(
        district_id=Coalesce("facility__merged_into__district_id", "facility__district_id"),
        has_audit=Q(audit__isnull=False),
        stored=Coalesce("assessment__packed", "submission__record__packed"),
    )


def _fees_not_set(filing: Filing) -> set[str]:
    statement = statement_of(filing.assessment or filing.submission)
    return {FEE_FIELDS.get(key, "other_toxics_fee") for key in statement.bill.missing}


def _emission_rows(keys: list[int], progress: Progress) -> Iterator[list[Any]]:
    for start in range(0, len(keys), BATCH):
        progress(start + (len(keys) - start) // REPORTS_SHEET_SHARE, len(keys))
        for filing in _read(keys[start : start + BATCH], "stored"):
            for row in read_rows(unpacked(filing["stored"])):
                result = row.result
                process = [
                    *map(filing.get, FACILITY_FIELDS),
                    row.reference,
                    result.reference,
                    result.process.activity,
                    result.title,
                    result.process.throughput,
                    result.unit,
                ]
                for emission in result.emissions:
                    yield [
                        *process,
                        emission.key,
                        NOT_SET if emission.factor is None else emission.factor,
                        emission.per,
                        emission.control,
                        NOT_SET if emission.pounds is None else emission.pounds,
                        emission.origin,
                    ]


def _payments(year: ReportingYear) -> QuerySet[Payment]:
    """Those that the Reports sheet counts as paid: not reversed, and on a signed report."""
    return Payment.objects.unreversed().filter(report__filing__year=year)


def _payment_rows(year: ReportingYear) -> Iterator[list[Any]]:
    for payment in _payments(year).select_related("report__filing__facility").iterator(BATCH):
        yield [
            *_facility(payment.report.filing),
            payment.received_on,
            payment.get_kind_display(),
            payment.check_number,
            payment.amount,
        ]


def _facility(filing: Filing) -> list[str]:
    return [filing.facility.survivor.district_id, filing.name, filing.county]
