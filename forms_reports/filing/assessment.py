"""Settling a signed report's bill again, as a new record beside the signed one.

Each assessment has one cause, which is named by whoever brings it about.
"""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, time

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django_tasks import task

from aer.core.decimals import dollars
from aer.core.messages import Message
from emissions.editing import lock_reports, locked
from emissions.models import Report, ReportingYear
from facilities.models import User
from forms_reports.core import causes
from forms_reports.core.record import sha256_of, write_assessment
from forms_reports.core.statement import Statement
from forms_reports.core.superseded import has_superseded_factors, has_superseded_rates
from forms_reports.filing import mail
from forms_reports.filing.bills import Basis
from forms_reports.filing.pricing import with_awaited_rates
from forms_reports.filing.tallies import figures_of, lock_tallies, money_of, save_filing
from forms_reports.filing.transitions import filing_of, log, require_counted, signed_filing
from forms_reports.models import Assessment, FeeSchedule, Filing
from forms_reports.models.fields import packed

MOST_AT_ONCE = 100
# Few enough that a farm which is signing meanwhile does not notice the wait.
BACKGROUND_BATCH = 20
MARKED = Q(superseded_rates=True) | Q(superseded_factors=True) | Q(earlier_rule=True)


def open_bill(report: Report, at: datetime) -> Filing | None:
    """A locked report's Filing, ready for a change. A draft has none.

    A due date that moved a moment ago is settled first, so that it is not laid to that change.
    """
    require_counted(report)
    if filing := filing_of(report):
        follow_due_date(filing, None, at)
    return filing


def resettle(
    filing: Filing, user: User | None, at: datetime, cause: str, *, tell: bool = True
) -> Assessment | None:
    """After a change to the ledger. The caller holds the report's lock."""
    return assess(filing, Basis.of(filing), user, at, cause, tell=tell)


def assess(
    filing: Filing,
    basis: Basis,
    user: User | None,
    at: datetime,
    cause: str,
    *,
    tell: bool = True,
    always: bool = False,
) -> Assessment | None:
    """Put this bill in force. It is stored if it differs, or `always`; None if it was not.

    A returned or amending report is assessed too: it owes by its last signed version.
    """
    statement = basis.statement
    money = money_of(statement) | {"earlier_rule": basis.earlier_rule}
    has_moved = _outcome(statement) != _outcome(filing.statement)
    if not (has_moved or always):
        if any(getattr(filing, name) != value for name, value in money.items()):
            save_filing(filing, **money)
        return None
    content, bill = write_assessment(statement), statement.bill
    assessment = Assessment.objects.create(
        submission=filing.submission,
        audit_id=filing.audit_id,
        reason=cause,
        by=user,
        at=at,
        fee=bill.total,
        surcharge=bill.surcharge,
        complete=bill.complete,
        sha256=sha256_of(content),
        packed=packed(content),
    )
    marks = superseded_marks(filing.report, statement)
    save_filing(filing, assessment=assessment, **figures_of(statement), **money, **marks)
    if has_moved:
        text = Message(
            "Assessed a fee of {fee} and surcharges of {surcharge} on the {year} report",
            fee=dollars(bill.total),
            surcharge=dollars(bill.surcharge),
            year=filing.year_id,
        )
        log(filing.report, user, at, text)
        if tell:
            mail.tell_assessed(filing, assessment)
    return assessment


def superseded_marks(report: Report, statement: Statement) -> dict[str, bool]:
    """The columns of a Filing that say whether the year has left its figures behind."""
    rates = FeeSchedule.objects.in_force(report.year_id)
    return {
        "superseded_rates": has_superseded_rates(statement, rates),
        "superseded_factors": has_superseded_factors(statement, report.year.edition.data),
    }


def mark_superseded(filing: Filing) -> None:
    """Bring its marks up to date. No amount changes. The caller holds the report's lock."""
    marks = superseded_marks(filing.report, filing.statement)
    if filing.earlier_rule:
        marks["earlier_rule"] = Basis.of(filing).earlier_rule
    if any(getattr(filing, name) != value for name, value in marks.items()):
        save_filing(filing, **marks)


def reassess(filing: Filing, user: User | None, at: datetime, reason: str = "") -> None:
    """Bring a bill up to date with its year and, given a `reason`, with its ledger.

    The caller holds the report's lock. A bill that comes out the same is left alone.
    """
    if reason:
        resettle(filing, user, at, reason)
    follow_due_date(filing, user, at)
    if not (filing.submission.complete and filing.complete):
        present = FeeSchedule.objects.in_force(filing.year_id)
        priced = with_awaited_rates(filing, Basis.of(filing), present)
        assess(filing, priced, user, at, causes.RATES_SET)
    mark_superseded(filing)


def assess_year(year: ReportingYear, user: User | None, *, at: datetime | None = None) -> int:
    """Call this when a year's rates are published, or its due date or its factors change.

    Returns how many reports were waiting for rates. A long list goes to the background.
    """
    filings = Filing.objects.filter(year=year)
    waiting = filings.filter(complete=False).count()
    if len(reports := keys_of(filings, MOST_AT_ONCE + 1)) > MOST_AT_ONCE:
        mark_in_background.enqueue(year.pk)
        reports = keys_of(open_to_assessment(year.pk), MOST_AT_ONCE + 1)
    if len(reports) > MOST_AT_ONCE:
        assess_in_background.enqueue(year.pk, user.pk if user else None)
    else:
        _assess(reports, user, at or timezone.now())
    return waiting


@transaction.atomic
def mark_years(years: Sequence[str]) -> None:
    """Call this when these years move to other factors."""
    reports = keys_of(Filing.objects.filter(year__in=years), MOST_AT_ONCE + 1)
    if len(reports) > MOST_AT_ONCE:
        for year in years:
            mark_in_background.enqueue(year)
    else:
        for filing in each_locked(reports):
            mark_superseded(filing)


@task()
def assess_in_background(year: str, user_pk: int | None, after: int = 0) -> None:
    """One batch, which queues the next behind any mail that is waiting."""
    if reports := keys_of(open_to_assessment(year), BACKGROUND_BATCH, after):
        with transaction.atomic():
            _assess(reports, User.objects.get(pk=user_pk) if user_pk else None, timezone.now())
            assess_in_background.enqueue(year, user_pk, reports[-1])


@task(priority=-5)
def mark_in_background(year: str, after: int = 0, only_marked: bool = False) -> None:
    filings = Filing.objects.filter(MARKED if only_marked else Q(), year=year)
    if reports := keys_of(filings, BACKGROUND_BATCH, after):
        with transaction.atomic():
            for filing in each_locked(reports):
                mark_superseded(filing)
            mark_in_background.enqueue(year, reports[-1], only_marked)


def open_to_assessment(year: str) -> QuerySet[Filing]:
    """Those that wait for a rate or once did, and those that a due date can make late or not."""
    due = ReportingYear.objects.values_list("due", flat=True).get(pk=year)
    waited = Q(submission__complete=False) | Q(complete=False)
    return Filing.objects.filter(waited | touched_by_due_date(due), year=year)


def touched_by_due_date(due: date) -> Q:
    signed_since = Q(submitted_at__gte=timezone.make_aware(datetime.combine(due, time.min)))
    return (
        signed_since
        | Q(late=True)
        | Q(surcharge__gt=0)
        | Q(assessment__isnull=False, version__gt=1)
    )


def keys_of(filings: QuerySet[Filing], most: int, after: int = 0) -> list[int]:
    return list(filings.filter(pk__gt=after).order_by("pk").values_list("pk", flat=True)[:most])


def each_locked(reports: Sequence[int]) -> Iterator[Filing]:
    """Call it in a transaction, and only once there."""
    lock_reports(reports)
    lock_tallies(Filing.objects.filter(pk__in=reports))
    for pk in reports:
        yield signed_filing(locked(Report(pk=pk)))


@transaction.atomic
def _assess(reports: Sequence[int], user: User | None, at: datetime) -> None:
    for filing in each_locked(reports):
        reassess(filing, user, at)


def follow_due_date(filing: Filing, user: User | None, at: datetime) -> None:
    basis, was = Basis.of(filing), filing.statement.year.deadline
    if (now := basis.due.deadline) != was:
        assess(filing, basis, user, at, causes.DUE_LATER if now > was else causes.DUE_EARLIER)
    elif basis.earlier_rule != filing.earlier_rule:
        save_filing(filing, earlier_rule=basis.earlier_rule)


def _outcome(statement: Statement) -> object:
    bill = statement.bill
    return figures_of(statement), bill.missing, bill.waived, statement.pounds
