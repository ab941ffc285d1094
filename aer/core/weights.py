"""Pounds as a page shows them. The printed forms and the files keep every place."""

import re
from decimal import Decimal

from aer.core.decimals import ONE, places_in, round_to

PLACES, TRACE_PLACES = 2, 6

# A word after "lb", as in "lb per head", makes it a factor.
_SIX_PLACES = re.compile(r"(?<![0-9.,])[0-9][0-9,]*\.[0-9]{6}(?= lb\b(?! \w))")


def shown_pounds(pounds: Decimal | int) -> Decimal:
    """To 2 places. Less than a pound keeps up to 6, so that a trace of a toxic is not lost."""
    exact = round_to(Decimal(pounds), TRACE_PLACES)
    if abs(exact) >= ONE:
        return round_to(Decimal(pounds), PLACES)
    return round_to(exact, max(PLACES, places_in(exact)))


def pounds_text(pounds: Decimal | int) -> str:
    return f"{shown_pounds(pounds):,f}"


def with_shown_pounds(text: str) -> str:
    """A line of arithmetic, with each weight in it as a page shows it. Factors are left whole."""
    return _SIX_PLACES.sub(lambda found: pounds_text(Decimal(found[0].replace(",", ""))), text)
