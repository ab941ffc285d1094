"""A year as one workbook: the version in force of each signed report, and nothing else."""

from collections.abc import Iterator
from copy import copy
from itertools import chain, islice
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from aer.core.decimals import NOT_SET
from aer.sheets import Sheet
from emissions.models import ReportingYear
from facilities.models import Agency
from forms_reports.core.statement import Statement
from forms_reports.models import FEE_FIELDS, TONS_FIELDS, Assessment, Filing, Payment, Submission

BATCH = 200
SHEET_ROWS = 1_000_000  # Excel holds few more.

FACILITY_HEADER = ["Facility ID", "Facility", "County"]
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
    "Assessed after an audit": "is_audited",
    "Entered from paper by": "keyed_by",
}
EMISSION_HEADER = [
    "Form row", "Process", "Activity code", "Activity", "Throughput", "Unit", "Pollutant",
    "Factor, lb", "Per", "Control", "Pounds", "Factor from",
]  # fmt: skip
PAYMENT_HEADER = ["Received", "Kind", "Check number", "Amount, $"]


def year_sheets(year: ReportingYear) -> Iterator[Sheet]:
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
    yield Sheet("Reports", header, _report_rows(filings), titles)
    yield from _long_sheet("Emissions", EMISSION_HEADER, _emission_rows(filings), titles[:2])
    yield from _long_sheet("Payments", PAYMENT_HEADER, _payment_rows(year), titles[:1])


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


def _report_rows(filings: QuerySet[Filing]) -> Iterator[list[Any]]:
    joined = filings.select_related("facility", "submission__record", "assessment")
    for filing in joined.iterator(BATCH):
        cells = {field: getattr(filing, field) for field in REPORT_COLUMNS.values()}
        if not filing.complete:
            cells |= dict.fromkeys(_fees_not_set(filing), NOT_SET)
        yield [
            *_facility(filing),
            filing.get_status_display(),
            *cells.values(),
            filing.submission.sha256,
            *(getattr(filing, field) for field in LATER_COLUMNS.values()),
        ]


def _fees_not_set(filing: Filing) -> set[str]:
    statement = statement_of(filing.assessment or filing.submission)
    return {FEE_FIELDS.get(key, "other_toxics_fee") for key in statement.bill.missing}


def _emission_rows(filings: QuerySet[Filing]) -> Iterator[list[Any]]:
    joined = filings.select_related("facility", "submission__record", "assessment")
    for filing in joined.iterator(BATCH):
        for row in statement_of(filing.assessment or filing.submission).rows:
            result = row.result
            for emission in result.emissions:
                yield [
                    *_facility(filing),
                    row.reference,
                    result.reference,
                    result.process.activity,
                    result.title,
                    result.process.throughput,
                    result.unit,
                    emission.key,
                    NOT_SET if emission.factor is None else emission.factor,
                    emission.per,
                    emission.control,
                    NOT_SET if emission.pounds is None else emission.pounds,
                    emission.origin,
                ]


def _payment_rows(year: ReportingYear) -> Iterator[list[Any]]:
    """Those that the Reports sheet counts as paid: not reversed, and on a signed report."""
    payments = Payment.objects.unreversed().filter(report__filing__year=year)
    for payment in payments.select_related("report__filing__facility").iterator(BATCH):
        yield [
            *_facility(payment.report.filing),
            payment.received_on,
            payment.get_kind_display(),
            payment.check_number,
            payment.amount,
        ]


def _facility(filing: Filing) -> list[str]:
    return [filing.facility.survivor.district_id, filing.name, filing.county]
