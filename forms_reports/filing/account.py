"""A report's account as a list of charges and payments, with the balance after each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal

from django.utils.timezone import localdate

from aer.core.decimals import ZERO, total
from emissions.models import Report
from forms_reports.filing.ledger import name_of
from forms_reports.models import Adjustment, AdjustmentKind, Assessment, Filing, Submission


@dataclass(frozen=True)
class Line:
    """`amount` raises the balance, or lowers it if negative.

    `reversible` is the key of a payment that can be reversed, and `adjustment` is one that can.
    """

    recorded_at: datetime
    dated: date
    text: str
    amount: Decimal
    reversible: int | None = None
    balance: Decimal = ZERO
    adjustment: Adjustment | None = None


def account_lines(report: Report) -> list[Line]:
    """In the order they were recorded. The last one's balance is the report's."""
    adjustments = list(Adjustment.objects.on(report).select_related("reversal"))
    entries = [*_payments(report), *_adjustments(adjustments), *_charges(report)]
    entries.sort(key=lambda line: line.recorded_at)
    if unneeded := _unneeded_write_offs(report, adjustments):
        text = "Part of the write-off is no longer needed"
        last = entries[-1].recorded_at
        entries.append(Line(last, localdate(last), text, unneeded))
    lines, running = [], ZERO
    for line in entries:
        running += line.amount
        lines.append(replace(line, balance=running))
    return lines


def _charges(report: Report) -> Iterator[Line]:
    fee = surcharge = ZERO
    for order, (at, cause, bill) in enumerate(_bills(report)):
        waiting = "" if bill.complete else " (some rates are not set)"
        what = "Change in the fee" if order else "Fee"
        if bill.fee != fee or not order:
            yield Line(at, localdate(at), f"{what}: {cause}{waiting}", bill.fee - fee)
        if bill.surcharge != surcharge:
            what = "Change in surcharges" if surcharge else "Surcharge"
            yield Line(at, localdate(at), f"{what}: {cause}", bill.surcharge - surcharge)
        fee, surcharge = bill.fee, bill.surcharge


def _bills(report: Report) -> Iterator[tuple[datetime, str, Submission | Assessment]]:
    assessments = Assessment.objects.filter(submission__report=report).defer("packed")
    for submission in report.submissions.all():
        yield submission.signed_at, f"version {submission.version} ({submission.kind})", submission
        for assessment in assessments:
            if assessment.submission_id == submission.pk:
                cause = assessment.reason
                yield assessment.at, cause[:1].lower() + cause[1:], assessment


def _payments(report: Report) -> Iterator[Line]:
    for payment in report.payments.select_related(
        "reversal", "moved_to__report", "moved_from__report", "moved_from__reversal"
    ):
        text = str(payment)
        if origin := payment.moved_from:
            text += f", moved from {name_of(origin.report, report)}: {origin.reversal.reason}"
        line = Line(payment.recorded_at, payment.received_on, text, -payment.amount)
        if reversal := getattr(payment, "reversal", None):
            kind, moved = payment.get_kind_display().lower(), getattr(payment, "moved_to", None)
            yield replace(line, text=f"{text} ({'moved' if moved else 'reversed'})")
            what = f"Moved to {name_of(moved.report, report)}" if moved else f"Reversal of {kind}"
            text = f"{what}: {reversal.reason}"
            yield Line(reversal.at, localdate(reversal.at), text, payment.amount)
        else:
            yield replace(line, reversible=payment.pk)


def _adjustments(adjustments: list[Adjustment]) -> Iterator[Line]:
    """Only a write-off has an amount of its own. The others act through the fee or a surcharge."""
    for adjustment in adjustments:
        amount = _written_off(adjustment)
        text = f"{adjustment}: {adjustment.reason}"
        line = Line(adjustment.at, localdate(adjustment.at), text, -amount)
        if reversal := getattr(adjustment, "reversal", None):
            yield replace(line, text=f"{text} (reversed)")
            text = f"Reversal of {adjustment.in_a_sentence}: {reversal.reason}"
            yield Line(reversal.at, localdate(reversal.at), text, amount)
        else:
            yield replace(line, adjustment=adjustment)


def _unneeded_write_offs(report: Report, adjustments: list[Adjustment]) -> Decimal:
    granted = total(_written_off(each) for each in adjustments if not hasattr(each, "reversal"))
    return granted and granted - Filing.objects.get(report=report).written_off


def _written_off(adjustment: Adjustment) -> Decimal:
    return (adjustment.kind == AdjustmentKind.WRITE_OFF and adjustment.amount) or ZERO
