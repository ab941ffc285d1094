"""What a clerk is asked before a payment that looks like a slip is recorded."""

from collections.abc import Iterator
from decimal import Decimal

from django.db.models import Q

from aer.core.decimals import dollars
from aer.core.errors import Refused
from emissions.workspace import Workspace
from forms_reports.core.record import sha256_of
from forms_reports.core.wording import day_text
from forms_reports.filing.pricing import working_statement
from forms_reports.models import Filing, Payment

# A decimal point in the wrong place.
SLIPS = (10, 100, 1000)
MOST_NAMED = 3


class NeedsConfirmation(Refused):
    """Sent again with this `answer`, the same entries are recorded."""

    def __init__(self, doubts: list[str]) -> None:
        super().__init__(" ".join(doubts))
        self.doubts = doubts
        self.answer = sha256_of(str(self).encode())


def require_no_warning(payment: Payment, filing: Filing | None, answer: str) -> None:
    doubts = [*_repeats(payment, filing), *_odd_amount(payment, filing), *_odd_date(payment)]
    if doubts and (question := NeedsConfirmation(doubts)).answer != answer:
        raise question


def _repeats(payment: Payment, filing: Filing | None) -> Iterator[str]:
    """Farms' checks share numbers, so another farm's must match in its amount too.

    With no number to go by, equal amounts are ordinary installments until they overpay.
    """
    report, number = payment.report, bare_number(payment.check_number)
    alike = Payment.objects.unreversed().filter(
        Q(report__facility__in=report.facility.entries())
        | Q(amount=payment.amount, report__year=report.year_id, check_number__icontains=number)
        if number
        else Q(report=report)
    )

    def is_repeat(other: Payment) -> bool:
        if number and other.check_number:
            return bare_number(other.check_number) == number and other.amount * payment.amount > 0
        overpays = filing is not None and payment.amount > max(filing.balance, Decimal(0))
        return overpays and (other.report_id, other.amount) == (report.pk, payment.amount)

    for other in list(filter(is_repeat, alike.select_related("report__facility")))[:MOST_NAMED]:
        where = "this report" if other.report_id == report.pk else f"the {other.report}"
        yield (
            f"{dollars(abs(other.amount))} ({other}) was already recorded on {where}, as received "
            f"on {day_text(other.received_on)}. Is this {dollars(abs(payment.amount))} another?"
        )


def _odd_amount(payment: Payment, filing: Filing | None) -> Iterator[str]:
    amount = payment.amount
    if amount < 0 or not (expected := _expected(payment, filing)):
        return
    what, billed, owed = expected
    is_slip = any(owed in (amount * slip, amount / slip) for slip in SLIPS[amount < owed :])
    if is_slip or amount - max(owed, 0) >= billed:
        yield f"{what} {dollars(max(owed, Decimal(0)))}. Is {dollars(amount)} right?"


def _expected(payment: Payment, filing: Filing | None) -> tuple[str, Decimal, Decimal] | None:
    """What the payment is held against: its name, the whole, and the part that is unpaid."""
    report = payment.report
    if filing and filing.complete:
        return "The balance to pay is", filing.fee + filing.surcharge, filing.balance
    if not filing:
        payments = list(report.payments.unreversed())
        workspace = Workspace(report, payment.recorded_by)
        bill = working_statement(workspace, payment.recorded_at, payments).bill
        if bill.complete and bill.total:
            return "As it stands, the draft leaves", bill.total + bill.surcharge, bill.amount_due
    earlier = Filing.objects.filter(
        facility__in=report.facility.entries(), complete=True, fee__gt=0
    )
    if last := earlier.order_by("-year__starts").first():
        return f"The fee is not known yet, but that for {last.year_id} was", last.fee, last.fee
    return None


def _odd_date(payment: Payment) -> Iterator[str]:
    year = payment.report.year
    if payment.received_on < year.starts:
        yield f"{day_text(payment.received_on)} is before {year} began. Is the date right?"


def bare_number(check_number: str) -> str:
    """`#004417` and `4417` are one check."""
    return "".join(filter(str.isalnum, check_number)).lstrip("0").casefold()
