"""The base of every JSON format: frozen, exact in its numbers, and strict about unknown keys."""

import json
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from enum import StrEnum
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainSerializer,
    ValidationError,
)

from aer.core.code_pages import garbled_part
from aer.core.decimals import MAX_QUANTITY, ONE, figure, parse_number, places_in, trimmed
from aer.core.errors import BadInput
from aer.core.messages import Message, joined

_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_WITH_EXPONENT = re.compile(r"[-+]?[0-9]+(\.[0-9]+)?[eE][-+]?[0-9]{1,3}")
_PLAINER_MESSAGES = {
    "extra_forbidden": Message("unknown key"),
    "date_from_datetime_parsing": Message("should be a date, written as YYYY-MM-DD"),
    "date_parsing": Message("should be a date, written as YYYY-MM-DD"),
    "missing": Message("required, but missing"),
    "model_type": Message("should be an object, in braces"),
    "tuple_type": Message("should be a list, in square brackets"),
    "bool_type": Message("Input should be a valid boolean"),
    "dict_type": Message("Input should be a valid dictionary"),
    "int_type": Message("Input should be a valid integer"),
    "string_type": Message("Input should be a valid string"),
}


def printable(text: str) -> str:
    """Text without the control characters that PostgreSQL, XML and Excel cannot hold."""
    return _UNPRINTABLE.sub("", text)


def _read_number(value: Any) -> Any:
    if isinstance(value, str):
        return Decimal(value) if _WITH_EXPONENT.fullmatch(value) else parse_number(value)
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal):
        raise ValueError(Message("should be a number"))
    return value


def bounded(most: Decimal, places: int) -> AfterValidator:
    def check(value: Decimal) -> Decimal:
        if value < 0:
            raise ValueError(Message("cannot be negative, but is {value}", value=value))
        if value > most:
            raise ValueError(
                Message(
                    "cannot be more than {most}, but is {value}", most=figure(most), value=value
                )
            )
        if value and (value.adjusted() < -places or places_in(value) > places):
            raise ValueError(
                Message(
                    "can have at most {places} decimal places, but is {value}",
                    places=places,
                    value=value,
                )
            )
        return trimmed(value)

    return AfterValidator(check)


Exact = Annotated[
    Decimal,
    BeforeValidator(_read_number),
    PlainSerializer(lambda value: f"{value:f}", when_used="json"),
]
Quantity = Annotated[Exact, bounded(MAX_QUANTITY, 12)]
Share = Annotated[Exact, bounded(ONE, 12)]
Money = Annotated[Exact, bounded(MAX_QUANTITY, 2)]
FormatOne = Annotated[Literal[1], BeforeValidator(lambda raw: 1 if raw == "1" else raw)]
Text = Annotated[str, BeforeValidator(lambda raw: printable(raw) if isinstance(raw, str) else raw)]


class Document(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    @classmethod
    def read(cls, content: bytes) -> Self:
        """Parse a JSON file's bytes, or raise BadInput with every problem in them."""
        return cls.checked(parse_json(content))

    @classmethod
    def checked(cls, values: Any) -> Self:
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise BadInput(*map(_describe, _root_causes(error))) from None

    def plain(self) -> dict[str, Any]:
        """As JSON's own types, with numbers as strings."""
        return self.model_dump(mode="json")

    def but(self, **changes: Any) -> Self:
        return self.model_copy(update=changes)


class Standing(StrEnum):
    """How far a factor or rate can be relied on."""

    PUBLISHED = "published"
    DERIVED = "derived"
    PROVISIONAL = "provisional"
    ILLUSTRATIVE = "illustrative"


class Citation(Document):
    source: Text
    standing: Standing
    label: Text = ""


def place_of(path: Sequence[str | int]) -> str:
    """`sources[0].processes[1].unit`, as a script would address it."""
    steps = (
        f"[{step}]" if isinstance(step, int) else f".{step}" for step in path if step != "[key]"
    )
    return "".join(steps).lstrip(".") or Message("the file")


def _root_causes(error: ValidationError) -> list[Any]:
    """Pydantic also calls a list too short when it has dropped the list's bad items."""
    problems = error.errors()
    return [problem for problem in problems if problem["type"] != "too_short"] or problems


def _describe(problem: Any) -> str:
    if problem["type"] == "value_error":
        message = str(problem["ctx"]["error"])
    elif problem["type"] in ("enum", "literal_error"):
        message = Message("Input should be {expected}", expected=problem["ctx"]["expected"])
    else:
        message = _PLAINER_MESSAGES.get(problem["type"], problem["msg"])
    return joined(": ", (place_of(problem["loc"]), message))


def parse_json(content: bytes) -> Any:
    if not content.strip():
        raise BadInput(Message("the file is empty"))
    try:
        return json.loads(_decode(content), parse_float=Decimal, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place, reason = (
            Message("line {line}, column {column}", line=error.lineno, column=error.colno),
            error.msg,
        )
        raise BadInput(
            Message("{place}: not valid JSON ({reason})", place=place, reason=reason)
        ) from None
    except RecursionError:
        raise BadInput(Message("the file is nested too deeply")) from None
    except (ArithmeticError, ValueError):
        raise BadInput(Message("the file holds a number that is too long to read")) from None


def _decode(content: bytes) -> str:
    with suppress(UnicodeDecodeError):
        return content.decode(json.detect_encoding(content))
    with suppress(UnicodeDecodeError):
        if not garbled_part(text := content.decode("cp1252")):
            return text
    raise BadInput(
        Message("the file is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8")
    )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if repeated := [key for key, times in Counter(key for key, _ in pairs).items() if times > 1]:
        raise BadInput(
            *(Message("{key}: the key is given twice in one object", key=key) for key in repeated)
        )
    return dict(pairs)
