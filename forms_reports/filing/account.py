"""A report's account as a list of charges and payments, with the balance after each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby

from django.utils.timezone import localdate

from aer.core.decimals import ZERO
from aer.core.messages import Message, joined
from emissions.models import Report, Status
from forms_reports.filing.ledger import name_of
from forms_reports.models import (
    Adjustment,
    AdjustmentKind,
    Assessment,
    Decision,
    Filing,
    Submission,
)

# When, why, and the bill.
Billed = tuple[datetime, str, Submission | Assessment]


@dataclass(frozen=True)
class AccountLine:
    """`amount` raises the balance, or lowers it if negative.

    `reversible` is the key of a payment that can be reversed, and `adjustment` is one that can.
    `writes_off` is what the line adds to the write-offs granted. A `new_charge` is for pounds that
    no earlier write-off reaches. A balance `is_ahead` if it is paid toward a fee not yet known.
    """

    recorded_at: datetime
    dated: date
    text: str
    amount: Decimal
    reversible: int | None = None
    balance: Decimal = ZERO
    adjustment: Adjustment | None = None
    writes_off: Decimal = ZERO
    new_charge: bool = False
    is_ahead: bool = False


def account_lines(report: Report) -> list[AccountLine]:
    """In the order they were recorded. The last one's balance is the report's."""
    adjustments = list(Adjustment.objects.on(report).select_related("reversal"))
    bills = list(_bills(report))
    entries = [*_payments(report), *_adjustments(report, adjustments), *_charges(bills)]
    entries.sort(key=lambda line: line.recorded_at)
    if any(line.writes_off for line in entries):
        entries = list(_with_shrinkage(entries, Filing.objects.get(report=report).written_off))
    lines, running = [], ZERO
    for line in entries:
        running += line.amount
        then = [bill for at, _, bill in bills if at <= line.recorded_at or line is entries[-1]]
        is_priced = bool(then) and then[-1].complete
        lines.append(replace(line, balance=running, is_ahead=running < 0 and not is_priced))
    return lines


def _with_shrinkage(entries: list[AccountLine], written_off: Decimal) -> Iterator[AccountLine]:
    """A line wherever the write-offs shrink or grow again, so that they never show as a credit.

    `written_off` is what they come to in the end.
    """
    running = granted = unneeded = lapsed = ZERO
    for at, lines in groupby(entries, lambda line: line.recorded_at):
        for line in lines:
            granted += line.writes_off
            # A reversal brings back only the part that was in use.
            unused = max(unneeded - granted, ZERO)
            running, unneeded = running + line.amount, unneeded - unused
            lapsed = unneeded if line.new_charge else min(lapsed, unneeded)
            yield replace(line, amount=line.amount - unused)
        is_last = at == entries[-1].recorded_at
        now = granted - written_off if is_last else min(granted, max(lapsed, -running))
        if change := now - unneeded:
            text = (
                Message("Part of the write-off is no longer needed")
                if change > 0
                else Message("Part of the write-off is needed again")
            )
            yield AccountLine(at, localdate(at), text, change)
        unneeded = now


def _charges(bills: list[Billed]) -> Iterator[AccountLine]:
    fee = surcharge = ZERO
    audit = None
    for order, (at, cause, bill) in enumerate(bills):
        what = Message("Change in the fee") if order else Message("Fee")
        audit_before, audit = audit, getattr(bill, "audit_id", None)
        is_new = bill.fee > fee and (isinstance(bill, Submission) or audit != audit_before)
        if bill.fee != fee or not order:
            text = joined(": ", [what, cause])
            if not bill.complete:
                text = Message("{text} (some rates are not set)", text=text)
            yield AccountLine(at, localdate(at), text, bill.fee - fee, new_charge=is_new)
        if bill.surcharge != surcharge:
            what = Message("Change in surcharges") if surcharge else Message("Surcharge")
            yield AccountLine(
                at, localdate(at), joined(": ", [what, cause]), bill.surcharge - surcharge
            )
        fee, surcharge = bill.fee, bill.surcharge


def _bills(report: Report) -> Iterator[Billed]:
    assessments = Assessment.objects.filter(submission__report=report).defer("packed")
    for submission in report.submissions.all():
        version = Message(
            "version {number} ({kind})", number=submission.version, kind=Message(submission.kind)
        )
        yield submission.signed_at, version, submission
        for assessment in assessments:
            if assessment.submission_id == submission.pk:
                yield assessment.at, assessment.cause.lower_first(), assessment


def _payments(report: Report) -> Iterator[AccountLine]:
    for payment in report.payments.select_related(
        "reversal", "moved_to__report", "moved_from__report", "moved_from__reversal"
    ):
        text = str(payment)
        if origin := payment.moved_from:
            text = Message(
                "{text}, moved from {report}: {reason}",
                text=text,
                report=name_of(origin.report, report),
                reason=origin.reversal.reason,
            )
        line = AccountLine(payment.recorded_at, payment.received_on, text, -payment.amount)
        if reversal := getattr(payment, "reversal", None):
            kind, moved = payment.get_kind_display().lower(), getattr(payment, "moved_to", None)
            if moved:
                yield replace(line, text=Message("{text} (moved)", text=text))
                what = Message("Moved to {report}", report=name_of(moved.report, report))
            else:
                yield replace(line, text=Message("{text} (reversed)", text=text))
                what = Message("Reversal of {kind}", kind=kind)
            text = joined(": ", [what, reversal.reason])
            yield AccountLine(reversal.at, localdate(reversal.at), text, payment.amount)
        else:
            yield replace(line, reversible=payment.pk)


def _adjustments(report: Report, adjustments: list[Adjustment]) -> Iterator[AccountLine]:
    """Only a write-off has an amount of its own. The others act through the fee or a surcharge."""
    for adjustment in adjustments:
        amount = _written_off(adjustment)
        text = joined(": ", [str(adjustment), adjustment.reason])
        line = AccountLine(
            adjustment.at, localdate(adjustment.at), text, -amount, writes_off=amount
        )
        if reversal := getattr(adjustment, "reversal", None):
            why = {"in_a_sentence": adjustment.in_a_sentence, "reason": reversal.reason}
            if _ended_on_acceptance(adjustment, report):
                yield replace(line, text=Message("{text} (ended)", text=text))
                text = Message("End of {in_a_sentence}: {reason}", **why)
            else:
                yield replace(line, text=Message("{text} (reversed)", text=text))
                text = Message("Reversal of {in_a_sentence}: {reason}", **why)
            yield AccountLine(reversal.at, localdate(reversal.at), text, amount, writes_off=-amount)
        else:
            yield replace(line, adjustment=adjustment)


def _ended_on_acceptance(adjustment: Adjustment, report: Report) -> bool:
    """An audit's assessment that gave way to a later version was no mistake."""
    then = Decision.objects.filter(submission__report=report, at=adjustment.reversal.at)
    return adjustment.kind == AdjustmentKind.AUDIT and then.filter(outcome=Status.ACCEPTED).exists()


def _written_off(adjustment: Adjustment) -> Decimal:
    return (adjustment.kind == AdjustmentKind.WRITE_OFF and adjustment.amount) or ZERO
