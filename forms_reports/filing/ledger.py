"""Payments, and the one balance that farm and staff both see."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any
from uuid import UUID, uuid4

from django.db import transaction
from django.db.models import Exists, OuterRef, Sum
from django.utils import timezone

from aer.core.decimals import MAX_QUANTITY, ZERO, dollars, round_to
from aer.core.documents import printable
from aer.core.errors import Refused
from aer.core.messages import Message
from emissions.editing import lock_reports, locked
from emissions.models import Report
from facilities.models import Agency, Duty, LogEntry, User
from forms_reports.core import causes
from forms_reports.core.wording import day_text
from forms_reports.filing import mail
from forms_reports.filing.assessment import open_bill, resettle
from forms_reports.filing.balances import Balance
from forms_reports.filing.double_clicks import entered_before
from forms_reports.filing.payment_warnings import require_no_warning
from forms_reports.filing.tallies import add_to_paid, lock_tallies
from forms_reports.filing.transitions import log, require_administrator, require_reason
from forms_reports.models import Adjustment, AdjustmentKind, Filing, Payment, PaymentKind, Reversal

INSTALLMENTS = (PaymentKind.CRITERIA, PaymentKind.TOXICS)
LONGEST_CHECK_NUMBER = 30
TOO_MUCH = f"Payments on one report cannot add up to over {dollars(MAX_QUANTITY)}."


def balance(report: Report) -> Balance:
    filing = Filing.objects.filter(report=report).first()
    return Balance.of(filing) if filing else Balance(total_paid(report))


def total_paid(report: Report) -> Decimal:
    return report.payments.unreversed().aggregate(paid=Sum("amount"))["paid"] or ZERO


def entry_problems(entries: Mapping[str, Any], today: date) -> dict[str, str]:
    """What is wrong with any of a payment's entries that are given, by the entry's name."""
    problems = {}
    if entries.get("kind", PaymentKind.PAYMENT) not in PaymentKind.values:
        problems["kind"] = f"The kind must be one of {', '.join(PaymentKind.values)}."
    if "amount" in entries and entries["amount"] <= 0:
        problems["amount"] = "The amount must be more than zero."
    if len(entries.get("check_number", "")) > LONGEST_CHECK_NUMBER:
        problems["check_number"] = f"Keep the check number to {LONGEST_CHECK_NUMBER} characters."
    if (received_on := entries.get("received_on") or today) > today:
        problems["received_on"] = "The date cannot be in the future."
    elif received_on.year < 1900:
        problems["received_on"] = "Write the year with four digits."
    return problems


@transaction.atomic
def record_payment(
    report: Report,
    user: User,
    amount: Decimal,
    *,
    kind: str = PaymentKind.PAYMENT,
    check_number: str = "",
    received_on: date | None = None,
    token: UUID | None = None,
    at: datetime | None = None,
    answer: str | None = None,
) -> Payment:
    """`token` is the form's: sent again with the same entries, it records nothing more.

    With an `answer`, even an empty one, a likely slip raises `Doubtful` until it is answered.
    """
    user.require(Duty.RECORD_MONEY)
    at = at or timezone.now()
    filing = open_bill(report := locked(report), at)
    amount = round_to(Decimal(amount), 2)
    entries = {
        "report_id": report.pk,
        "kind": kind,
        "amount": -amount if kind == PaymentKind.REFUND else amount,
        "check_number": printable(check_number).strip(),
        "received_on": received_on or timezone.localdate(at),
    }
    earlier, token = entered_before(Payment.objects.all(), token, entries)
    if earlier:
        return earlier
    payment = Payment(**entries, recorded_by=user, recorded_at=at, token=token)
    payment.report = report
    for problem in entry_problems(entries | {"amount": amount}, timezone.localdate(at)).values():
        raise Refused(problem)
    _require_authority(payment, user)
    _require_possible(payment, filing)
    if answer is not None:
        require_no_warning(payment, filing, answer)
    payment.save()
    log(report, user, at, _recorded(payment, report.year_id))
    _settle(report, filing, user, at, causes.RECORDED.format(entry=_described(payment)))
    return payment


@transaction.atomic
def reverse_payment(
    payment: Payment, user: User, reason: str, *, at: datetime | None = None
) -> Reversal:
    """The payment stays in the ledger, and no longer counts."""
    user.require(Duty.RECORD_MONEY)
    at = at or timezone.now()
    filing = open_bill(report := locked(payment.report), at)
    _require_authority(payment, user)
    _require_unreversed(payment)
    reason = require_reason(reason, "the entry is being reversed")
    reversal = Reversal.objects.create(payment=payment, reason=reason, by=user, at=at)
    log(report, user, at, _reversed(payment, report.year_id, reason))
    _settle(report, filing, user, at, causes.REVERSED.format(entry=_described(payment)))
    return reversal


@transaction.atomic
def restore_payment(payment: Payment, user: User) -> Payment:
    """Undo a reversal, by a new entry that counts from when the first one did."""
    user.require(Duty.RECORD_MONEY)
    at = timezone.now()
    filing = open_bill(report := locked(payment.report), at)
    restored = _copy(payment, report.pk, user, at)
    if total_paid(report) + restored.amount > MAX_QUANTITY:
        raise Refused(TOO_MUCH)
    restored.save()
    log(report, user, at, _recorded(restored, report.year_id))
    _settle(report, filing, user, at, causes.RESTORED.format(entry=_described(restored)))
    return restored


@transaction.atomic
def record_payments(unsaved: Sequence[Payment], user: User, *, at: datetime) -> list[Payment]:
    """As `record_payment` for each report, amount, check number and date, but far quicker."""
    user.require(Duty.RECORD_MONEY)
    plain = _plain_filings(unsaved)
    recorded = [
        payment
        if payment.report_id in plain
        else record_payment(
            payment.report,
            user,
            payment.amount,
            check_number=payment.check_number,
            received_on=payment.received_on,
            at=at,
        )
        for payment in unsaved
    ]
    together = [(each, plain[each.report_id]) for each in unsaved if each.report_id in plain]
    for payment, _ in together:
        payment.kind, payment.token = PaymentKind.PAYMENT, uuid4()
        for problem in entry_problems(vars(payment), timezone.localdate(at)).values():
            raise Refused(problem)
        payment.recorded_by, payment.recorded_at = user, at
    Payment.objects.bulk_create(payment for payment, _ in together)
    add_to_paid([(filing, payment.amount) for payment, filing in together])
    if any(filing.paid > MAX_QUANTITY for filing in plain.values()):
        raise Refused(TOO_MUCH)
    LogEntry.objects.bulk_create(
        LogEntry(at=at, user=user, facility_id=f.facility_id, text=_recorded(payment, f.year_id))
        for payment, f in together
    )
    return recorded


@transaction.atomic
def reverse_payments(payments: Sequence[Payment], user: User, reason: str) -> None:
    """As `reverse_payment` for each, but far quicker."""
    user.require(Duty.RECORD_MONEY)
    at, reason = timezone.now(), require_reason(reason, "the entries are being reversed")
    plain = _plain_filings(payments)
    if reversal := Reversal.objects.filter(payment__in=payments).first():
        _require_unreversed(reversal.payment)
    for payment in payments:
        if payment.report_id not in plain:
            reverse_payment(payment, user, reason, at=at)
    together = [(each, plain[each.report_id]) for each in payments if each.report_id in plain]
    Reversal.objects.bulk_create(
        Reversal(payment=payment, reason=reason, by=user, at=at) for payment, _ in together
    )
    add_to_paid([(filing, -payment.amount) for payment, filing in together])
    LogEntry.objects.bulk_create(
        LogEntry(at=at, user=user, facility_id=f.facility_id, text=_reversed(p, f.year_id, reason))
        for p, f in together
    )


def _plain_filings(payments: Sequence[Payment]) -> dict[int, Filing]:
    """Locks these payments' reports. Returns the bills in which only the balance can move.

    Only money that came before a late or a later signing bears on a surcharge.
    """
    lock_reports(keys := {payment.report_id for payment in payments})
    lock_tallies(filings := Filing.objects.filter(pk__in=keys))
    adjusted = Adjustment.objects.filter(facility=OuterRef("facility"), year=OuterRef("year"))
    adjusted = adjusted.exclude(kind=AdjustmentKind.RATES)  # Corrected rates reach a whole year.
    plain = filings.filter(~Exists(adjusted), earlier_rule=False).in_bulk()
    for payment in payments:
        if filing := plain.get(payment.report_id):
            is_afterward = payment.received_on > timezone.localdate(filing.submitted_at)
            is_safe = is_afterward if filing.late or filing.surcharge else filing.version == 1
            if not is_safe or payment.kind not in ("", PaymentKind.PAYMENT):
                del plain[payment.report_id]
    return plain


@transaction.atomic
def move_payment(
    payment: Payment, to: Report, user: User, reason: str, *, at: datetime | None = None
) -> Payment:
    """It is reversed where it was, and counts on the other report from the day it came.

    Moving it back undoes this. Neither farm learns the other's name.
    """
    user.require(Duty.RECORD_MONEY)
    at = at or timezone.now()
    lock_reports(keys := [payment.report_id, to.pk])
    lock_tallies(Filing.objects.filter(pk__in=keys))
    origin, to = locked(payment.report), locked(to)
    require_movable(payment, to)
    reason = require_reason(reason, "the payment is being moved")
    filings = [open_bill(report, at) for report in (origin, to)]
    moved = enter_again(payment, to.pk, user, reason, at)
    told = (
        causes.MOVED_AWAY.format(entry=_described(payment), report=name_of(to, origin)),
        causes.MOVED_HERE.format(entry=_described(payment), report=name_of(origin, to)),
    )
    for report, filing, cause in zip((origin, to), filings, told, strict=True):
        log(report, user, at, causes.for_the_log(cause, report.year_id, reason))
        _settle(report, filing, user, at, cause, tell=False)
        mail.tell_adjusted(report.facility, report.year_id, cause, reason)
    return moved


def enter_again(payment: Payment, report: int, user: User, reason: str, at: datetime) -> Payment:
    """The two rows of a move. The caller holds both reports, and settles their bills."""
    Reversal.objects.create(payment=payment, reason=reason, by=user, at=at)
    moved = _copy(payment, report, user, at)
    moved.moved_from = payment
    moved.save()
    return moved


def require_movable(payment: Payment, to: Report | None = None) -> None:
    _require_unreversed(payment)
    if payment.kind == PaymentKind.REFUND:
        raise Refused("A refund cannot be moved. Reverse it, and record it on the right report.")
    if payment.amount > total_paid(payment.report):
        raise Refused("Some of this money has been refunded. Reverse the refund first.")
    if to and to.pk == payment.report_id:
        raise Refused("The payment is already on that report.")
    if to and total_paid(to) + payment.amount > MAX_QUANTITY:
        raise Refused(TOO_MUCH)


def name_of(report: Report, seen_from: Report) -> str:
    same_farm = report.facility.survivor_id == seen_from.facility.survivor_id
    return Message(causes.OWN_REPORT, year=report.year_id) if same_farm else causes.OTHERS_REPORT


def _settle(
    report: Report, filing: Filing | None, user: User, at: datetime, cause: str, tell: bool = True
) -> None:
    if filing:
        resettle(filing, user, at, cause, tell=tell)
    else:
        Report.objects.filter(pk=report.pk).touch()


def _copy(payment: Payment, report: int, user: User, at: datetime) -> Payment:
    return Payment(
        report_id=report,
        kind=payment.kind,
        amount=payment.amount,
        check_number=payment.check_number,
        received_on=payment.received_on,
        recorded_by=user,
        recorded_at=at,
        token=uuid4(),
        first_recorded_at=payment.first_recorded_at or payment.recorded_at,
    )


def _recorded(payment: Payment, year: str) -> str:
    return Message("Recorded {entry} on the {year} report", entry=_described(payment), year=year)


def _reversed(payment: Payment, year: str, reason: str) -> str:
    entry = _described(payment)
    return Message(
        "Reversed {entry} on the {year} report: {reason}", entry=entry, year=year, reason=reason
    )


def _described(payment: Payment) -> str:
    return Message(causes.PAYMENT, amount=dollars(abs(payment.amount)), payment=str(payment))


def _require_unreversed(payment: Payment) -> None:
    if Reversal.objects.filter(payment=payment).exists():
        was_moved = Payment.objects.filter(moved_from=payment).exists()
        raise Refused(f"This entry has already been {'moved' if was_moved else 'reversed'}.")


def _require_authority(payment: Payment, user: User) -> None:
    if payment.kind == PaymentKind.REFUND and Agency.current().refunds_need_administrator:
        require_administrator(user, "record or reverse a refund")


def _require_possible(payment: Payment, filing: Filing | None) -> None:
    before = Balance.of(filing) if filing else Balance(total_paid(payment.report))
    if before.paid + payment.amount > MAX_QUANTITY:
        raise Refused(TOO_MUCH)
    if payment.kind == PaymentKind.REFUND:
        if not before.complete:
            raise Refused(
                "Nothing can be refunded until the rates are set, as the fee may take all that was "
                "paid. If a payment was recorded by mistake, reverse it or move it."
            )
        if -payment.amount > before.credit:
            raise Refused(f"A refund cannot be more than the credit of {dollars(before.credit)}.")
    if filing and payment.kind in INSTALLMENTS:
        filed_on = timezone.localdate(filing.first_filed_at)
        if payment.received_on > filed_on:
            raise Refused(
                f"An installment is paid ahead of the report, which was filed on "
                f"{day_text(filed_on)}. Record this as a payment."
            )
