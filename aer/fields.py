"""Number fields that read what people type and store it exactly."""

import re
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django_stubs_ext import StrOrPromise

from aer.core.decimals import (
    HUNDRED,
    MAX_QUANTITY,
    ONE,
    ZERO,
    figure,
    parse_number,
    places_in,
    plainly,
    reads_two_ways,
    trimmed,
    with_decimal_comma,
)
from aer.core.messages import Message, joined


class NumberField(forms.Field):
    """Takes `1,200`, ` 1200 ` and `1200.0` as one number. Blank is None, and zero is zero."""

    def __init__(
        self,
        *,
        least: Decimal = ZERO,
        most: Decimal = MAX_QUANTITY,
        places: int = 6,
        **kwargs: Any,
    ) -> None:
        self.least, self.most, self.places = least, most, places
        super().__init__(**kwargs)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        # A phone's number pad has no minus sign.
        keypad = "text" if self.least < 0 else "decimal" if self.places else "numeric"
        return {"inputmode": keypad, "class": "number", "autocomplete": "off"}

    def prepare_value(self, value: Any) -> Any:
        return figure(value) if isinstance(value, Decimal) else value

    def to_python(self, value: Any) -> Decimal | None:
        text = f"{value:f}" if isinstance(value, Decimal) else "" if value is None else str(value)
        if not text.strip():
            return None
        try:
            number = parse_number(text)
        except ValueError:
            raise ValidationError(_not_a_number(text)) from None
        if number < self.least:
            raise ValidationError(
                Message("This cannot be less than {least}.", least=figure(self.least))
                if self.least
                else Message("This cannot be negative.")
            )
        if number > self.most:
            raise ValidationError(
                Message("This cannot be more than {most}.", most=figure(self.most))
            )
        if places_in(number) > self.places:
            raise ValidationError(
                Message("Use at most {places} decimal places.", places=self.places)
                if self.places
                else Message("Enter a whole number.")
            )
        return trimmed(number)


class AmountField(NumberField):
    """A head count or an amount used, which may well be in the thousands: `1.200` is a question.

    A factor or a rate takes a plain NumberField, to which 1.125 is just that.
    """

    def prepare_value(self, value: Any) -> Any:
        return plainly(value) if isinstance(value, Decimal) else value

    def to_python(self, value: Any) -> Decimal | None:
        _require_one_reading(value, self.places)
        return super().to_python(value)


class MoneyField(NumberField):
    def __init__(self, *, places: int = 2, **kwargs: Any) -> None:
        super().__init__(places=places, **kwargs)

    def to_python(self, value: Any) -> Decimal | None:
        typed = value.strip().removeprefix("$") if isinstance(value, str) else value
        if self.places <= 2:  # With more it is a rate, such as $1.125 a pound.
            _require_one_reading(typed, self.places)
        return super().to_python(typed)


class PercentField(NumberField):
    """Typed as a percentage and cleaned to a share: `50` and `50%` both give 0.5."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{**kwargs, "most": HUNDRED, "places": 10})

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, Decimal):
            return value
        percentage = value * HUNDRED
        return figure(percentage) + ("%" if ZERO < percentage <= ONE else "")

    def to_python(self, value: Any) -> Decimal | None:
        typed = str(self.prepare_value(value) or "").strip()
        percentage = super().to_python(typed.removesuffix("%"))
        if percentage is None:
            return None
        # The district's own tool takes a fraction here, so 0.5 may well mean a half.
        if ZERO < percentage <= ONE and not typed.endswith("%"):
            raise ValidationError(
                Message(
                    "This is a percentage. Type {whole} if you mean {whole}%, "
                    "or {typed}% if you mean {typed}%.",
                    whole=figure(percentage * HUNDRED),
                    typed=typed,
                )
            )
        return trimmed(percentage / HUNDRED)


def _not_a_number(text: str) -> str:
    message = Message("Enter a number in digits, like 1,200 or 12.5.")
    if len(text) > 30 or (meant := with_decimal_comma(text)) is None:
        return message
    # `1,2` may also be 1,200 cut short.
    if 1 <= meant < 1000 and places_in(meant) < 3:
        question = Message(
            "Do you mean {one} or {other}?", one=plainly(meant), other=figure(meant * 1000)
        )
    else:
        question = Message("Do you mean {number}?", number=plainly(meant))
    return joined(" ", (message, question))


def _require_one_reading(typed: Any, places: int) -> None:
    if not (isinstance(typed, str) and reads_two_ways(typed)):
        return
    decimal = parse_number(typed)
    thousands = figure(decimal * 1000)
    if places_in(decimal) > places:
        raise ValidationError(
            Message("Do you mean {thousands}? If so, type it with a comma.", thousands=thousands)
        )
    raise ValidationError(
        Message(
            "Do you mean {thousands} or {decimal}? "
            "Type {thousands} with a comma, or {plain} for the decimal.",
            thousands=thousands,
            decimal=figure(decimal),
            plain=plainly(decimal),
        )
    )


class DegreesField(NumberField):
    def to_python(self, value: Any) -> Decimal | None:
        # Maps give both numbers together, or minutes and seconds.
        if isinstance(value, str) and re.search(r"[\s°'NW]", value.strip()):
            raise ValidationError(
                Message("Enter one number in decimal degrees, like 33.95 or -117.55.")
            )
        return super().to_python(value)


def degrees_field(most: int, help_text: StrOrPromise = "") -> NumberField:
    """A latitude or a longitude, to as many places as a report file may give."""
    return DegreesField(
        label=Message("Latitude") if most == 90 else Message("Longitude"),
        least=Decimal(-most),
        most=Decimal(most),
        places=12,
        required=False,
        help_text=help_text,
    )


class DateInput(forms.DateInput):
    input_type = "date"


class ExactField(models.Field):
    """A decimal stored as text, because SQLite keeps only 15 digits of a numeric column.

    The database cannot add or sort these: dollars and tons use HundredthsField instead.
    """

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *context: Any) -> Decimal | None:
        return self.to_python(value)

    def to_python(self, value: Any) -> Decimal | None:
        return None if value is None else Decimal(value)

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else f"{trimmed(Decimal(value)):f}"

    def formfield(self, *args: Any, **kwargs: Any) -> forms.Field | None:
        return super().formfield(*args, **{"form_class": NumberField, **kwargs})
