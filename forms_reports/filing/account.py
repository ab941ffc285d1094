"""A report's account as a list of charges and payments, with the balance after each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal

from django.utils.timezone import localdate

from aer.core.decimals import ZERO
from emissions.models import Report
from forms_reports.models import Assessment, Submission


@dataclass(frozen=True)
class Line:
    """`amount` raises the balance, or lowers it if negative. `reversible` is a payment's key."""

    recorded_at: datetime
    dated: date
    text: str
    amount: Decimal
    reversible: int | None = None
    balance: Decimal = ZERO


def account_lines(report: Report) -> list[Line]:
    """In the order they were recorded. The last one's balance is the report's."""
    lines, running = [], ZERO
    for line in sorted([*_charges(report), *_payments(report)], key=lambda line: line.recorded_at):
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
    for signed in report.submissions.all():
        yield signed.signed_at, f"version {signed.version} ({signed.kind})", signed
        for assessment in assessments:
            if assessment.submission_id == signed.pk:
                yield assessment.at, assessment.reason.lower(), assessment


def _payments(report: Report) -> Iterator[Line]:
    for payment in report.payments.select_related("reversal"):
        line = Line(payment.recorded_at, payment.received_on, str(payment), -payment.amount)
        if reversal := getattr(payment, "reversal", None):
            yield replace(line, text=f"{payment} (reversed)")
            text = f"Reversal of {payment.get_kind_display().lower()}: {reversal.reason}"
            yield Line(reversal.at, localdate(reversal.at), text, payment.amount)
        else:
            yield replace(line, reversible=payment.pk)
