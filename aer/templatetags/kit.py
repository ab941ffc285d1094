"""Filters for figures, available in every template. None prints as "not set", never as zero."""

from decimal import Decimal

from django import template

from aer.core import decimals, weights
from aer.core.decimals import NOT_SET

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
