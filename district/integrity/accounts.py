"""Each Filing against its records and ledger, and each tally against its Filings."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from django.db.models import Q

from aer.core.decimals import total
from district.integrity.signed import UNREADABLE
from district.integrity.wording import differences, name_of
from emissions.models import Report, Status
from facilities.counties import county_name
from forms_reports.filing.tallies import COUNTS, TALLY_FIELDS, figures_of
from forms_reports.models import CopyOfRecord, Filing, Submission, Tally
from forms_reports.models.filings import TOTAL_FIELDS

SOURCE = "its records and ledger give"


def filing_faults() -> Iterator[str]:
    signed = Q(submissions__isnull=False) | ~Q(status=Status.DRAFT)
    for report in Report.objects.filter(signed, filing=None).select_related("facility").distinct():
        yield f"The filing of {name_of(report)} is missing"
    filings = Filing.objects.select_related("report__facility").prefetch_related(
        "report__payments__reversal",
        "report__submissions__record",
        "report__submissions__decision",
        "report__submissions__assessments",
    )
    for filing in filings.order_by("pk").iterator(200):
        what = f"The filing of {name_of(filing.report)}"
        if not (versions := list(filing.report.submissions.all())):
            yield f"{what} has no signed version"
            continue
        yield from differences(what, filing, _position(filing.report, versions), SOURCE)
        if filing.status not in _possible_statuses(versions[-1]):
            yield f"{what} is {filing.status}, which no decision on its last version bears out"
        try:
            yield from differences(what, filing, _figures(filing, versions[-1]), SOURCE)
        except (*UNREADABLE, CopyOfRecord.DoesNotExist):
            yield f"{what} cannot be checked, because its record cannot be read"


def tally_faults() -> Iterator[str]:
    sums: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for filing in Filing.objects.iterator(2000):
        share = {name: getattr(filing, name) for name in TOTAL_FIELDS}
        for name, test in COUNTS.items():
            share[name] = int(all(getattr(filing, field) == value for field, value in test.items()))
        sums[filing.year_id, filing.county].update(share)
    tallies = {(tally.year_id, tally.county): tally for tally in Tally.objects.all()}
    for year, county in sorted(sums.keys() | tallies.keys()):
        what = f"The {year} tally of {county or 'no county'}"
        if tally := tallies.get((year, county)):
            expected = {name: sums[year, county][name] for name in TALLY_FIELDS}
            yield from differences(what, tally, expected, "its filings give")
        else:
            yield f"{what} is missing"


def _position(report: Report, versions: list[Submission]) -> dict[str, Any]:
    last, assessments = versions[-1], list(versions[-1].assessments.all())
    accepted = [version.pk for version in versions if _outcome(version) == Status.ACCEPTED]
    return {
        "facility_id": report.facility_id,
        "year_id": report.year_id,
        "status": report.status,
        "submission_id": last.pk,
        "version": last.version,
        "accepted_id": accepted[-1] if accepted else None,
        "assessment_id": assessments[-1].pk if assessments else None,
        "first_filed_at": versions[0].signed_at,
        "submitted_at": last.signed_at,
    }


def _possible_statuses(last: Submission) -> set[str]:
    if outcome := _outcome(last):
        return {outcome, Status.AMENDING}
    return {Status.SUBMITTED, Status.UNDER_REVIEW, Status.AMENDING}


def _outcome(version: Submission) -> str | None:
    decision = getattr(version, "decision", None)
    return decision and decision.outcome


def _figures(filing: Filing, last: Submission) -> dict[str, Any]:
    statement = [last, *last.assessments.all()][-1].statement
    payments = filing.report.payments.all()
    paid = total(payment.amount for payment in payments if not hasattr(payment, "reversal"))
    facility = last.statement.report.facility
    return figures_of(statement) | {
        "name": facility.name,
        "county": filing.county
        if county_name(filing.county) == county_name(facility.county)
        else county_name(facility.county),
        "paid": paid,
        "balance": statement.bill.total + statement.bill.surcharge - paid,
    }
