"""From a bank file to its preview, and from the preview to the ledger, whole or not at all."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal

from django.db import transaction
from django.db.models import Count, Max, Sum
from django.utils import timezone
from django_tasks import TaskResultStatus, task
from django_tasks_db.models import DBTaskResult

from aer.core.decimals import dollars
from aer.core.documents import printable
from aer.core.errors import BadInput, Refused
from billing.core.bank_file import read_bank_file
from billing.deposits.matching import NO_EARLIER_CHECK, Matcher, MatchResult, held
from billing.deposits.placing import hold_reports, locked_deposit, pay, take_back_payment
from billing.deposits.repeated_amounts import as_the_books_show, item_of
from billing.deposits.returns import earlier_checks, returned_check
from billing.models import Deposit, Item, Match, Placement, PlacementKind, Stage
from facilities.jobs import DATABASE_OUTAGES
from facilities.models import Duty, LogEntry, User
from forms_reports.core.wording import counted
from forms_reports.models import Filing, Payment, Reversal

MOST_AT_ONCE = 100
FOUND = ("match", "note", "shares", "repeat_of")


def receive_file(
    user: User,
    name: str,
    content: bytes,
    *,
    batch_total: Decimal | None = None,
    received_on: date | None = None,
) -> Deposit:
    """Makes a preview, and moves no money. `received_on` is for a file that has no dates."""
    user.require(Duty.RECORD_MONEY)
    file = read_bank_file(content, timezone.localdate())
    has_dates = all(check.received_on for check in file.checks)
    if not (has_dates or received_on):
        raise BadInput("The file has no column of dates. Enter the day that its checks came.")
    deposit = Deposit(
        name=printable(name)[-200:],
        is_total_confirmed=file.states_total or batch_total is not None,
        has_dates=has_dates,
        ignored_columns=list(map(printable, file.ignored_columns)),
        by=user,
        at=timezone.now(),
    )
    if not file.states_total and batch_total != file.total:
        file.checks = as_the_books_show(file.checks, deposit, received_on)
    if batch_total is not None and batch_total != file.total:
        raise BadInput(
            f"The file's rows add up to {dollars(file.total)}, which is "
            f"{dollars(abs(file.total - batch_total))} "
            f"{'more' if file.total > batch_total else 'less'} than the batch total."
        )
    deposit.total, deposit.count = file.total, len(file.checks)
    with transaction.atomic():
        deposit.save()
        items = Item.objects.bulk_create(
            item_of(check, deposit, received_on) for check in file.checks
        )
        _keep(items, Matcher(items).findings())
    return deposit


@transaction.atomic
def discard_preview(deposit: Deposit, user: User) -> None:
    deposit = locked_deposit(deposit.pk, user)
    if deposit.stage != Stage.PREVIEW and not has_failed(deposit):
        raise Refused("This file has been recorded, so it cannot be discarded. Undo it instead.")
    deposit.delete()


@transaction.atomic
def start_recording(deposit: Deposit, user: User) -> None:
    """A second click finds it started, and does nothing. A long file goes to the background."""
    deposit = locked_deposit(deposit.pk, user)
    if deposit.stage != Stage.PREVIEW and not has_failed(deposit):
        return
    if not deposit.items.exclude(match=Match.REPEAT).exists():
        raise Refused("Every row of this file has been imported before.")
    deposit.stage, deposit.by, deposit.rows_ready = Stage.RECORDING, user, 0
    is_long = deposit.count > MOST_AT_ONCE
    deposit.job_id = record_deposit.enqueue(deposit.pk).id if is_long else None
    deposit.save()
    if not is_long:
        record_deposit.call(deposit.pk)


def has_failed(deposit: Deposit) -> bool:
    """A job that lost its database has not failed for good: a worker will run it again."""
    if deposit.stage != Stage.RECORDING:
        return False
    jobs = DBTaskResult.objects.filter(pk__in=[deposit.job_id])
    lost = jobs.filter(exception_class_path__in=DATABASE_OUTAGES)
    return not (jobs.exclude(status=TaskResultStatus.FAILED) | lost).exists()


@task()
def record_deposit(deposit_pk: int) -> None:
    """The books may have moved since the preview, so it matches afresh before it takes a lock."""
    waiting = Deposit.objects.filter(pk=deposit_pk, stage=Stage.RECORDING)
    if not (deposit := waiting.select_related("by").first()):
        return
    books, items, findings = _state_of_books(), list(deposit.items.all()), list[MatchResult]()
    for batch in Matcher(items).batches():
        findings += batch
        waiting.update(rows_ready=len(findings))
    with transaction.atomic():
        if locked_deposit(deposit_pk, deposit.by).stage != Stage.RECORDING:
            return
        reports = _hold_reports_of(items)
        if _state_of_books() != books:
            findings = Matcher(items).findings()
        _keep(items, findings := list(map(_as_previewed, items, findings)))
        _record(deposit, items, findings, reports, now := timezone.now())
        waiting.update(stage=Stage.RECORDED, at=now)


def _hold_reports_of(items: Sequence[Item]) -> set[int]:
    reports = {int(report) for item in items for report in item.shares}
    checks = (check for item in items if item.amount < 0 for check in earlier_checks(item))
    reports |= {payment.report_id for check in checks for payment in check.payments}
    hold_reports(reports)
    return reports


def _state_of_books() -> object:
    return (
        Payment.objects.aggregate(Count("pk")),
        Reversal.objects.count(),
        Filing.objects.aggregate(Count("pk"), Sum("balance")),
        Placement.objects.aggregate(Count("pk"), Max("pk")),
        Deposit.objects.filter(stage=Stage.RECORDED).aggregate(Count("pk"), Max("at")),
    )


def _as_previewed(item: Item, finding: MatchResult) -> MatchResult:
    """No money goes where the preview did not show it going."""
    is_as_shown = (finding.match, finding.stored_shares) == (item.match, item.shares)
    if is_as_shown or finding.match not in (Match.PAYS, Match.RETURN):
        return finding
    return held(f"Its match changed after the preview. {finding.note}")


def _keep(items: Sequence[Item], findings: Sequence[MatchResult]) -> None:
    changed = []
    for item, finding in zip(items, findings, strict=True):
        if (item.match, item.note) != (finding.match, finding.note):
            item.match, item.note = finding.match, finding.note
            item.shares, item.repeat_of = finding.stored_shares, finding.repeat_of
            changed.append(item)
    # As an upsert, which takes a tenth of the time of `bulk_update`.
    Item.objects.bulk_create(
        changed, update_conflicts=True, unique_fields=["pk"], update_fields=FOUND
    )


def _record(
    deposit: Deposit,
    items: Sequence[Item],
    findings: Sequence[MatchResult],
    locked_reports: set[int],
    at: datetime,
) -> None:
    found = list(zip(items, findings, strict=True))
    pay([(item, finding.shares) for item, finding in found], deposit.by, at)
    Placement.objects.bulk_create(
        Placement(item=item, kind=PlacementKind.KEYED, amount=payment.amount, payment=payment)
        for item, finding in found
        for payment in finding.keyed
    )
    for item in (item for item in items if item.match == Match.RETURN):
        check = returned_check(item)
        if check and all(payment.report_id in locked_reports for payment in check.payments):
            take_back_payment(item, check, deposit.by, at)
        else:
            _keep([item], [held(NO_EARLIER_CHECK)])
    what = f"{counted(deposit.count, 'row')}, {dollars(deposit.total)}"
    text = f"Recorded {deposit} from {deposit.name}: {what}"
    LogEntry.objects.create(user=deposit.by, at=at, text=text, internal=True)
