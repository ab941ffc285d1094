"""Phrases that the forms, their workings and the command's table have in common."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

from aer.core.decimals import NOT_SET, dollars, figure, places_in
from aer.core.documents import Citation
from emissions.core.pollutants import POLLUTANTS
from forms_reports.core.statement import Statement

RATE_NOT_SET = "rate not set"
ILLUSTRATIVE = "Illustrative fee rates: invented for demonstration, and not the district's."
PACIFIC = ZoneInfo("America/Los_Angeles")


def fee_text(amount: Decimal | None, is_complete: bool = True) -> str:
    """Money paid ahead of a rate that is not set is no credit."""
    if amount is None or not (is_complete or amount > 0):
        return RATE_NOT_SET
    return dollars(amount) if is_complete else f"at least {dollars(amount)}"


def rate_text(rate: Decimal | None) -> str:
    """A rate may be finer than a cent."""
    return NOT_SET if rate is None else f"${figure(rate, max(2, places_in(rate)))}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def day_text(day: date) -> str:
    return f"{day:%B} {day.day}, {day.year}"


def pacific_time(moment: datetime) -> str:
    local = moment.astimezone(PACIFIC)
    return f"{day_text(local)}, {local:%H:%M:%S} Pacific time ({local:%Z})"


def cited(citation: Citation) -> str:
    return f"{citation.source} ({citation.standing})"


def joined(parts: Iterable[str | None], separator: str = ", ") -> str:
    return separator.join(part for part in parts if part)


def missing_rates_note(statement: Statement) -> str:
    if statement.bill.complete:
        return ""
    names = joined(str(POLLUTANTS[key]) for key in statement.bill.missing)
    return (
        f"The fee is incomplete. A rate is not set for: {names}. The report can still be filed, "
        "and the district assesses the fee once it has entered the rates."
    )
