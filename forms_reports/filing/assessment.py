"""Working a signed report's bill out again, as a new record beside the signed one."""

from collections.abc import Sequence
from datetime import datetime

from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django_tasks import task

from aer.core.decimals import dollars
from emissions.editing import lock_reports, locked
from emissions.models import Report, ReportingYear
from facilities.models import User
from forms_reports.core.record import sha256_of, statement_format
from forms_reports.core.statement import Statement
from forms_reports.filing import mail
from forms_reports.filing.moves import log, signed_filing
from forms_reports.filing.pricing import reworked_statement
from forms_reports.filing.tallies import figures_of, lock_tallies, save_filing
from forms_reports.models import Assessment, Filing
from forms_reports.models.fields import packed

MOST_AT_ONCE = 100
# Few enough that a farm which is signing meanwhile does not notice the wait.
BACKGROUND_BATCH = 20


def assess_year(year: ReportingYear, user: User | None, *, at: datetime | None = None) -> int:
    """Call this when a year's rates are published or its due date moves.

    Returns how many reports were waiting for rates. A long list goes to the background.
    """
    waiting = Filing.objects.filter(year=year, complete=False).count()
    reports = _open_to_assessment(year.pk, after=0, most=MOST_AT_ONCE + 1)
    if len(reports) > MOST_AT_ONCE:
        assess_in_background.enqueue(year.pk, user.pk if user else None)
    else:
        _assess(reports, user, at or timezone.now())
    return waiting


@task()
def assess_in_background(year: str, user_pk: int | None, after: int = 0) -> None:
    """One batch, which queues the next behind any mail that is waiting."""
    if reports := _open_to_assessment(year, after, BACKGROUND_BATCH):
        with transaction.atomic():
            _assess(reports, User.objects.get(pk=user_pk) if user_pk else None, timezone.now())
            assess_in_background.enqueue(year, user_pk, reports[-1])


def _open_to_assessment(year: str, after: int, most: int) -> list[int]:
    """Those signed before a rate was set, and those that an extension could help."""
    open_to_change = Q(submission__complete=False) | Q(late=True) | Q(surcharge__gt=0)
    filings = Filing.objects.filter(open_to_change, year=year, pk__gt=after)
    return list(filings.order_by("pk").values_list("pk", flat=True)[:most])


@transaction.atomic
def _assess(reports: Sequence[int], user: User | None, at: datetime) -> None:
    """Safe to repeat: a bill that comes out the same is left alone."""
    lock_reports(reports)
    lock_tallies(Filing.objects.filter(pk__in=reports))
    for pk in reports:
        reassess(signed_filing(locked(Report(pk=pk))), user, at)


def reassess(filing: Filing, user: User | None, at: datetime, reason: str = "") -> None:
    """The caller holds the report's lock. A returned or amending report is assessed too: it owes
    by its last signed version until another is signed.
    """
    before, statement = filing.statement, reworked_statement(filing)
    if _outcome(statement) == _outcome(before):
        return
    content, bill = statement_format().dump_json(statement), statement.bill
    assessment = Assessment.objects.create(
        submission=filing.submission,
        reason=_cause(before, statement) or reason,
        by=user,
        at=at,
        fee=bill.total,
        surcharge=bill.surcharge,
        complete=bill.complete,
        sha256=sha256_of(content),
        packed=packed(content),
    )
    save_filing(filing, assessment=assessment, **figures_of(statement))
    amounts = f"a fee of {dollars(bill.total)} and surcharges of {dollars(bill.surcharge)}"
    log(filing.report, user, at, f"Assessed {amounts} on the {filing.year_id} report")
    mail.tell_assessed(filing, assessment)


def _outcome(statement: Statement) -> object:
    return figures_of(statement), statement.bill.missing


def _cause(before: Statement, after: Statement) -> str:
    if after.schedule != before.schedule:
        return "The district set the year's fee rates"
    return "The district extended the due date" if after.year.due != before.year.due else ""
