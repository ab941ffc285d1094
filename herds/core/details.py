"""Reading what a row says of its farm besides the counts: place, contact and practices."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from aer.core.decimals import HUNDRED, total
from aer.core.messages import Message, joined
from facilities.counties import county_name
from herds.core.cells import (
    MAX_NAME_READ,
    NumberStyle,
    has_value,
    read_degrees,
    read_id,
    read_words,
)
from herds.core.grids import Cell
from herds.core.headings import IDS, Meaning
from herds.core.words import WORDS, squeezed

PRACTICE_NAMES = {key: Message(wordings[0]) for key, wordings in WORDS["practices"].items()}

_PRACTICES = {squeezed(w): key for key, words in WORDS["practices"].items() for w in (key, *words)}
_YES, _NO = ("yes", "y", "true", "x", "1", "si"), ("no", "n", "false", "0")


def _words(longest: int) -> Callable[[Cell], str]:
    return lambda cell: read_words(cell, longest)


def _zip_code(cell: Cell) -> str:
    if len(code := read_id(cell)) > 10:
        raise ValueError(Message("is not a ZIP code"))
    return code


def _email(cell: Cell) -> str:
    address = read_words(cell, 254).removeprefix("mailto:")
    if address and not re.fullmatch(r"[\w.+'-]+@[\w-]+(\.[\w-]+)+", address, re.ASCII):
        raise ValueError(Message("is not one email address"))
    return address


def _yes_or_no(cell: Cell) -> bool | None:
    if has_value(cell) and squeezed(str(cell)) not in (*_YES, *_NO):
        raise ValueError(Message("is not yes or no"))
    return squeezed(str(cell)) in _YES if has_value(cell) else None


def _manure(cell: Cell) -> dict[str, Decimal] | None:
    """One practice, or shares such as `60% spread on land; 40% digester`."""
    if not has_value(cell) and squeezed(str(cell)) != "none":
        return None
    shares: dict[str, Decimal] = {}
    for part in re.split(r"[;,+]", str(cell)):
        percent = re.search(r"([0-9]{1,3}(?:\.[0-9]{1,2})?) ?%", part)
        key = _PRACTICES.get(squeezed(part.replace(percent[0], "") if percent else part))
        if key is None or key in shares:
            raise ValueError(
                Message("is not one of: {options}", options=joined("; ", PRACTICE_NAMES.values()))
            )
        shares[key] = Decimal(percent[1]) if percent else HUNDRED
    if total(shares.values()) != HUNDRED:
        raise ValueError(Message("does not give shares that add up to 100%"))
    return shares


# By the names of Farm's fields. A bad cell in one of the first kind stops the import.
VITAL: dict[Meaning, Callable[[Cell], Any]] = {
    **dict.fromkeys(IDS, read_id),
    Meaning.NAME: _words(MAX_NAME_READ),
    Meaning.OWNER: _words(MAX_NAME_READ),
    Meaning.ADDRESS: _words(200),
    Meaning.CITY: _words(80),
    Meaning.COUNTY: lambda cell: county_name(read_words(cell, 80)),
}
READERS = VITAL | {
    Meaning.ZIP_CODE: _zip_code,
    Meaning.LATITUDE: lambda cell: read_degrees(cell, 90),
    Meaning.LONGITUDE: lambda cell: read_degrees(cell, 180),
    Meaning.CONTACT_NAME: _words(120),
    Meaning.CONTACT_PHONE: _words(40),
    Meaning.CONTACT_EMAIL: _email,
    Meaning.MAILING_ADDRESS: _words(200),
    Meaning.MAILING_CITY: _words(80),
    Meaning.MAILING_STATE: _words(40),
    Meaning.MAILING_ZIP_CODE: _zip_code,
    Meaning.FEED: NumberStyle().read,
    Meaning.FLUSHED: _yes_or_no,
    Meaning.MANURE: _manure,
    Meaning.BMP: _yes_or_no,
}
