"""What the page and the PDF both show of a screening."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.utils import timezone, translation

from aer.core.decimals import HUNDRED, ONE, round_to
from aer.core.messages import Message
from aer.pdf import render_pdf
from screening.core.totals import Part, Screening

ROOM_PAST_THRESHOLD = Decimal("1.25")
NUMERALS = dict(zip(Part, ("I", "II", "III", "IV"), strict=True))


@dataclass(frozen=True)
class Gauge:
    """`filled` and `mark` are percentages of the gauge's width."""

    pollutant: str
    tons: str
    is_over: bool
    filled: Decimal
    mark: Decimal


def gauges(screening: Screening) -> list[Gauge]:
    threshold = screening.threshold_tons
    width = max(threshold * ROOM_PAST_THRESHOLD, *screening.tons.values()) or ONE
    return [
        Gauge(
            pollutant=key,
            tons=screening.printed_tons[key],
            is_over=key in screening.over,
            filled=round_to(tons / width * HUNDRED, 1),
            mark=round_to(threshold / width * HUNDRED, 1),
        )
        for key, tons in screening.tons.items()
    ]


def answer_context(screening: Screening, contact: str) -> dict[str, Any]:
    return {
        "screening": screening,
        "gauges": gauges(screening),
        "contact": contact.rstrip(". ") or Message("your air district"),
    }


def worksheet_pdf(screening: Screening, contact: str = "", warnings: Sequence[str] = ()) -> bytes:
    parts = [(NUMERALS[p], p.label, screening.lines[p], screening.pounds[p]) for p in Part]
    context = answer_context(screening, contact) | {
        "parts": parts,
        "today": timezone.localdate(),
        "warnings": warnings,
        "language": translation.get_language(),
    }
    return render_pdf("screening/paper.html", context, "css/screening-paper.css")
