"""Filters for figures, available in every template. None prints as "not set", never as zero."""

from decimal import Decimal

from django import template
from django.forms.utils import flatatt
from django.utils.translation import gettext, pgettext

from aer.core import decimals, weights
from aer.core.decimals import NOT_SET
from aer.core.messages import Message, in_words

register = template.Library()


@register.filter
def figure(value: Decimal | int | None, places: int | None = None) -> str:
    return NOT_SET if value is None else decimals.figure(value, places)


@register.filter
def pounds(value: Decimal | int | None) -> str:
    return NOT_SET if value is None else weights.pounds_text(value)


@register.filter
def dollars(amount: Decimal | None) -> str:
    return NOT_SET if amount is None else decimals.dollars(amount)


@register.filter
def percent(share: Decimal | None) -> str:
    return NOT_SET if share is None else decimals.percent(share)


@register.filter
def words(text: object) -> str:
    """A Message in the reader's language, for a mail or a filter that would keep the English."""
    return in_words(text)


@register.filter
def translated(name: str) -> str:
    """A name from the district's data, such as an activity's. Never for what a farm typed."""
    return Message(name).in_words()


@register.simple_tag
def footer_words() -> str:
    """Attributes for the root of a PDF, from which `paper.css` writes its footer."""
    return flatatt(
        {
            "data-made-with": gettext("Made with AER, independent software"),
            "data-page": pgettext("Page 1 of 2", "Page"),
            "data-of": pgettext("Page 1 of 2", "of"),
        }
    )
