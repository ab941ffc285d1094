"""Payments, and the one balance that farm and staff both see."""

from datetime import date, datetime
from decimal import Decimal
from uuid import UUID, uuid4

from django.db import transaction
from django.db.models import Sum
from django.utils import timezone

from aer.core.decimals import MAX_QUANTITY, ZERO, dollars
from aer.core.documents import printable
from aer.core.errors import Refused
from emissions.editing import locked
from emissions.models import Report
from facilities.models import User
from forms_reports.core.wording import day_text
from forms_reports.filing.assessment import reassess
from forms_reports.filing.balances import Balance
from forms_reports.filing.moves import filing_of, log, require_staff
from forms_reports.filing.tallies import save_filing
from forms_reports.models import Filing, Payment, PaymentKind, Reversal

INSTALLMENTS = (PaymentKind.CRITERIA, PaymentKind.TOXICS)


def balance(report: Report) -> Balance:
    filing = Filing.objects.filter(report=report).first()
    return Balance.of(filing) if filing else Balance(total_paid(report))


def total_paid(report: Report) -> Decimal:
    return report.payments.standing().aggregate(paid=Sum("amount"))["paid"] or ZERO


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
) -> Payment:
    """`token` is the form's: sent again with the same entries, it records nothing more."""
    require_staff(user)
    at = at or timezone.now()
    filing = filing_of(report := locked(report))
    entries = {
        "report_id": report.pk,
        "kind": kind,
        "amount": -amount if kind == PaymentKind.REFUND else amount,
        "check_number": printable(check_number).strip(),
        "received_on": received_on or timezone.localdate(at),
    }
    if token and (earlier := Payment.objects.filter(token=token).first()):
        if all(getattr(earlier, name) == value for name, value in entries.items()):
            return earlier
        token = None  # The browser's Back button showed the old form, and it was filled in anew.
    payment = Payment(**entries, recorded_by=user, recorded_at=at, token=token or uuid4())
    if amount <= 0:
        raise Refused("The amount must be more than zero.")
    _require_possible(payment, filing)
    payment.save()
    text = f"Recorded {dollars(amount)} ({payment}) on the {report.year_id} report"
    log(report, user, at, text)
    _settle(filing, user, at, "A payment was recorded")
    return payment


@transaction.atomic
def reverse_payment(
    payment: Payment, user: User, reason: str, *, at: datetime | None = None
) -> Reversal:
    """The payment stays in the ledger, and no longer counts."""
    require_staff(user)
    at, reason = at or timezone.now(), printable(reason).strip()
    filing = filing_of(report := locked(payment.report))
    if Reversal.objects.filter(payment=payment).exists():
        raise Refused("This entry has already been reversed.")
    if not reason:
        raise Refused("Say why the entry is being reversed.")
    reversal = Reversal.objects.create(payment=payment, reason=reason, by=user, at=at)
    what = f"{dollars(abs(payment.amount))} ({payment}) on the {report.year_id} report"
    log(report, user, at, f"Reversed {what}: {reason}")
    _settle(filing, user, at, "A payment was reversed")
    return reversal


def _require_possible(payment: Payment, filing: Filing | None) -> None:
    before = Balance.of(filing) if filing else Balance(total_paid(payment.report))
    if payment.received_on > timezone.localdate(payment.recorded_at):
        raise Refused("The date cannot be in the future.")
    if before.paid + payment.amount > MAX_QUANTITY:
        raise Refused(f"Payments on one report cannot add up to over {dollars(MAX_QUANTITY)}.")
    if payment.kind == PaymentKind.REFUND and -payment.amount > before.credit:
        raise Refused(f"A refund cannot be more than the credit of {dollars(before.credit)}.")
    if filing and payment.kind in INSTALLMENTS:
        filed_on = timezone.localdate(filing.first_filed_at)
        if payment.received_on > filed_on:
            raise Refused(
                f"An installment is paid ahead of the report, which was filed on "
                f"{day_text(filed_on)}. Record this as a payment."
            )


def _settle(filing: Filing | None, user: User, at: datetime, reason: str) -> None:
    """Surcharges depend on what had been paid by a given day, however late it is recorded."""
    if filing:
        save_filing(filing, paid=total_paid(filing.report))
        if filing.late or filing.version > 1:
            reassess(filing, user, at, reason)
