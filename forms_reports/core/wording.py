"""Phrases that the forms, their workings and the command's table have in common."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

from aer.core import messages
from aer.core.decimals import NOT_SET, dollars, figure, places_in
from aer.core.documents import Citation
from aer.core.messages import Message
from emissions.core.pollutants import POLLUTANTS
from forms_reports.core.statement import Statement

RATE_NOT_SET = Message("rate not set")
ILLUSTRATIVE = Message(
    "Illustrative fee rates: invented for demonstration, and not the district's."
)
PACIFIC = ZoneInfo("America/Los_Angeles")
# Stored keys that pages translate: a citation's standing, a version's kind and a decision.
SHOWN_KEYS = (
    Message("published"),
    Message("derived"),
    Message("provisional"),
    Message("illustrative"),
    Message("original"),
    Message("correction"),
    Message("amendment"),
    Message("Accepted"),
    Message("Returned"),
)


def fee_text(amount: Decimal | None, is_complete: bool = True) -> str:
    """Money paid ahead of a rate that is not set is no credit."""
    if amount is None or not (is_complete or amount > 0):
        return RATE_NOT_SET
    return dollars(amount) if is_complete else Message("at least {amount}", amount=dollars(amount))


def rate_text(rate: Decimal | None) -> str:
    """A rate may be finer than a cent."""
    return NOT_SET if rate is None else f"${figure(rate, max(2, places_in(rate)))}"


def counted(count: int, noun: str) -> str:
    """For staff and for the official forms: it stays English."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def day_text(day: date) -> str:
    return messages.joined("", [date(day.year, day.month, day.day)])


def pacific_time(moment: datetime) -> str:
    local = moment.astimezone(PACIFIC)
    return Message(
        "{day}, {time} Pacific time ({zone})",
        day=local.date(),
        time=f"{local:%H:%M:%S}",
        zone=local.tzname(),
    )


def cited(citation: Citation) -> str:
    return Message(
        "{source} ({standing})",
        source=Message(citation.source),
        standing=Message(citation.standing),
    )


def joined(parts: Iterable[str | None], separator: str = ", ") -> str:
    return messages.joined(separator, parts)


def missing_rates_note(statement: Statement) -> str:
    if statement.bill.complete:
        return ""
    names = joined(str(POLLUTANTS[key]) for key in statement.bill.missing)
    return Message(
        "The fee is incomplete. A rate is not set for: {names}. The report can still "
        "be filed, and the district assesses the fee once it has entered the rates.",
        names=names,
    )
