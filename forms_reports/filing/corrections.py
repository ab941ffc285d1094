"""Putting many signed bills right at once: under corrected rates, or the present surcharge rule.

A long list is done by the worker, a batch at a time. Each batch is safe to repeat.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django_tasks import TaskResultStatus, task
from django_tasks.base import Task
from django_tasks_db.models import DBTaskResult

from aer.core.errors import Refused
from emissions.models import ReportingYear
from emissions.years import locked_year
from facilities.models import LogEntry, User
from forms_reports.core import causes
from forms_reports.filing import assessment
from forms_reports.filing.adjusting import announce_made, drafted, of_report, require_authority
from forms_reports.filing.assessment import assess, each_locked, follow_due_date, keys_of
from forms_reports.filing.bills import Basis
from forms_reports.filing.pricing import implausibility
from forms_reports.filing.reversals import is_overtaken, take_back
from forms_reports.filing.tallies import figures_of, save_filing
from forms_reports.filing.transitions import log, require_reason
from forms_reports.models import AdjustmentKind, Filing, RateCorrection

CORRECTED = causes.RATES_CORRECTED
NEW_RULE = causes.NEW_RULE


@transaction.atomic
def correct_rates(
    year: ReportingYear,
    user: User,
    reason: str,
    *,
    seen: int | None = None,
    at: datetime | None = None,
) -> RateCorrection:
    """Price the stored pounds of every signed report at the year's present rates.

    `seen` is the schedule whose effect was previewed. A second click adds nothing.
    """
    require_authority(user, AdjustmentKind.RATES)
    year, at = locked_year(year.pk), at or timezone.now()
    reason = require_reason(reason, "the rates are being corrected")
    if not (schedule := year.schedules.first()):
        raise Refused(f"No rates have been published for {year}.")
    if seen not in (None, schedule.pk):
        raise Refused("Other rates have been published since your preview. Look at it again.")
    correction = schedule.corrections.filter(reason=reason, by=user).first()
    if not correction or correction.adjustments.exclude(reversal=None).exists():
        correction = schedule.corrections.create(reason=reason, by=user, at=at)
        text = f"Corrected the signed {year} reports to the rates “{schedule}”: {reason}"
        LogEntry.objects.create(at=at, user=user, text=text)
    if _is_long(year.filings.all()):
        correct_in_background.enqueue(correction.pk)
    else:
        _correct(correction, keys_of(year.filings.all(), assessment.MOST_AT_ONCE), at)
    return correction


@transaction.atomic
def reverse_correction(
    correction: RateCorrection, user: User, reason: str, *, at: datetime | None = None
) -> None:
    """Each report goes back to the rates that it had."""
    require_authority(user, AdjustmentKind.RATES)
    year, at = locked_year(correction.schedule.year_id), at or timezone.now()
    reason = require_reason(reason, "the correction is being reversed")
    require_reversible(correction)
    text = f"Reversed the correction of the {year} rates: {reason}"
    LogEntry.objects.create(at=at, user=user, text=text)
    if _is_long(filings := _corrected(correction)):
        reverse_in_background.enqueue(correction.pk, user.pk, reason)
    else:
        _reverse(correction, keys_of(filings, assessment.MOST_AT_ONCE), user, reason, at)


def require_reversible(correction: RateCorrection) -> None:
    if correction.pk in being_applied():
        raise Refused("This correction is still being applied. Wait until it has finished.")
    if not _corrected(correction).exists():
        raise Refused("This correction has already been reversed.")
    later = RateCorrection.objects.filter(
        schedule__year=correction.schedule.year_id, pk__gt=correction.pk
    )
    if later.filter(adjustments__isnull=False, adjustments__reversal=None).exists():
        raise Refused("The rates have been corrected again since. Reverse that correction first.")


def apply_missed_correction(filing: Filing, since: datetime) -> None:
    """To a bill that has been set aside `since` then. The caller holds its year's lock."""
    for correction in RateCorrection.objects.filter(schedule__year=filing.year_id, at__gt=since):
        if correction.adjustments.unreversed().exists() or not correction.adjustments.exists():
            _correct(correction, [filing.pk], timezone.now())
            return


@transaction.atomic
def apply_present_rule(
    user: User, reason: str, *, rises_too: bool = True, at: datetime | None = None
) -> None:
    """To every bill that is still under the earlier surcharge rule, or to those it would lower."""
    require_authority(user, AdjustmentKind.PRESENT_RULE)
    reason = require_reason(reason, "the rule is being applied")
    filings = Filing.objects.filter(earlier_rule=True)
    if _is_long(filings):
        apply_rule_in_background.enqueue(user.pk, reason, rises_too)
    else:
        reports = keys_of(filings, assessment.MOST_AT_ONCE)
        _apply_rule(reports, user, reason, rises_too, at or timezone.now())


def being_applied() -> set[int]:
    """The keys of the corrections that the worker has not finished."""
    return _waiting_for(correct_in_background)


def being_reversed() -> set[int]:
    return _waiting_for(reverse_in_background)


@task()
@transaction.atomic
def correct_in_background(correction_pk: int, after: int = 0) -> None:
    correction = RateCorrection.objects.get(pk=correction_pk)
    # A later correction takes over from here, and must not be undone by this one.
    year = locked_year(correction.schedule.year_id)
    if RateCorrection.objects.filter(schedule__year=year, pk__gt=correction_pk).exists():
        return
    if reports := keys_of(year.filings.all(), assessment.BACKGROUND_BATCH, after):
        _correct(correction, reports, timezone.now())
        correct_in_background.enqueue(correction_pk, reports[-1])


@task()
@transaction.atomic
def reverse_in_background(correction_pk: int, user_pk: int, reason: str, after: int = 0) -> None:
    correction = RateCorrection.objects.get(pk=correction_pk)
    if reports := keys_of(_corrected(correction), assessment.BACKGROUND_BATCH, after):
        _reverse(correction, reports, User.objects.get(pk=user_pk), reason, timezone.now())
        reverse_in_background.enqueue(correction_pk, user_pk, reason, reports[-1])


@task()
@transaction.atomic
def apply_rule_in_background(user_pk: int, reason: str, rises_too: bool, after: int = 0) -> None:
    filings = Filing.objects.filter(earlier_rule=True)
    if reports := keys_of(filings, assessment.BACKGROUND_BATCH, after):
        _apply_rule(reports, User.objects.get(pk=user_pk), reason, rises_too, timezone.now())
        apply_rule_in_background.enqueue(user_pk, reason, rises_too, reports[-1])


def _correct(correction: RateCorrection, reports: list[int], at: datetime) -> None:
    """A bill that does not move takes the new rates too, so that its amendments will."""
    schedule, user = correction.schedule, correction.by
    published = list(schedule.year.schedules.all())
    for filing in _each_opened(reports, at):
        basis = Basis.of(filing)
        corrected = basis.at_rates(schedule.data)
        if corrected is basis or implausibility(corrected.statement):
            continue
        adjustment = drafted(
            AdjustmentKind.RATES,
            user,
            correction.reason,
            at,
            submission=filing.submission,
            correction=correction,
            rates_before=next((s for s in published if s.data == basis.fees.schedule), None),
            **of_report(filing.report),
        )
        adjustment.save()
        before = filing.fee, filing.surcharge, filing.complete
        assess(filing, corrected, user, at, CORRECTED, tell=False, always=True)
        if before == (filing.fee, filing.surcharge, filing.complete):
            text = causes.for_the_log(CORRECTED, filing.year_id, to_no_effect=True)
            log(filing.report, user, at, text)
        else:
            announce_made(adjustment, CORRECTED)


def _reverse(
    correction: RateCorrection, reports: list[int], user: User, reason: str, at: datetime
) -> None:
    for filing in _each_opened(reports, at):
        for adjustment in correction.adjustments.unreversed().filter(facility=filing.facility_id):
            if not is_overtaken(adjustment):
                take_back(adjustment, filing, user, reason, at)


def _apply_rule(reports: list[int], user: User, reason: str, rises_too: bool, at: datetime) -> None:
    for filing in _each_opened(reports, at):
        if not filing.earlier_rule:
            continue
        basis = replace(Basis.of(filing), earlier_rule=False)
        if figures_of(statement := basis.statement) == figures_of(filing.statement):
            save_filing(filing, earlier_rule=False)
        elif rises_too or statement.bill.surcharge < filing.surcharge:
            entries = of_report(filing.report)
            adjustment = drafted(AdjustmentKind.PRESENT_RULE, user, reason, at, **entries)
            adjustment.submission = filing.submission
            adjustment.save()
            assess(filing, basis, user, at, NEW_RULE, tell=False)
            announce_made(adjustment, NEW_RULE)


def _each_opened(reports: list[int], at: datetime) -> Iterator[Filing]:
    for filing in each_locked(reports):
        follow_due_date(filing, None, at)
        yield filing


def _corrected(correction: RateCorrection) -> QuerySet[Filing]:
    facilities = correction.adjustments.unreversed().values("facility")
    return Filing.objects.filter(year=correction.schedule.year_id, facility__in=facilities)


def _is_long(filings: QuerySet[Filing]) -> bool:
    return len(keys_of(filings, assessment.MOST_AT_ONCE + 1)) > assessment.MOST_AT_ONCE


def _waiting_for(job: Task[Any, None]) -> set[int]:
    waiting = DBTaskResult.objects.filter(
        task_path=job.module_path, status__in=(TaskResultStatus.READY, TaskResultStatus.RUNNING)
    )
    return {each["args"][0] for each in waiting.values_list("args_kwargs", flat=True)}
