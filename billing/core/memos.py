"""What a check's memo line says besides a reference, such as Form S's "800001 2025 AER"."""

import re
from typing import NamedTuple

_REFERENCE = re.compile(r"\bAER\W{0,3}(?:[0-9O]+\W{0,3}[A-Z]\b|0[0-9]+)", re.IGNORECASE)
_DATE = re.compile(
    r"\b[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{2,4}\b|\b[0-9]{1,2}/[0-9]{4}\b"
    r"|\b(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
    r"(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?\W{1,2}(?:[0-9]{1,2}\W{1,2})?[0-9]{4}\b",
    re.IGNORECASE,
)
_YEAR = re.compile(r"(?<![\w$])20[0-9]{2}(?:-[0-9]{2})?(?!\w|\.[0-9])")
_LABELLED = re.compile(r"\b(?:ID|facility)\b\W*(?:ID\b\W*)?([0-9]+)", re.IGNORECASE)
_FILLER = re.compile(r"\b(?:AER|and|for|fees?)\b", re.IGNORECASE)
_COMPANY = re.compile(r"\W+(?:L\.?L\.?[CP]|L\.?P|Inc|Corp|Co|Ltd)\W*$", re.IGNORECASE)


class Memo(NamedTuple):
    """`ids` are labelled as IDs, or are all that it says. `numbers` may be IDs, or anything."""

    ids: list[str]
    numbers: list[str]
    years: list[str]
    words: str


def read_memo(text: str) -> Memo:
    plain = _DATE.sub(" ", _REFERENCE.sub(" ", text))
    unlabelled = _LABELLED.sub(" ", plain)
    words = _FILLER.sub(" ", _YEAR.sub(" ", unlabelled))
    parts = re.findall(r"[^\W_]+(?:[-.][^\W_]+)*", words)
    numbers = [part for part in parts if re.search("[0-9]", part)]
    ids = [text, *_LABELLED.findall(plain), *(numbers if numbers == parts else ())]
    return Memo(ids, numbers, _YEAR.findall(unlabelled), words)


def name_key(name: str) -> str:
    """A check is printed with the company's legal form, and a memo leaves small words out."""
    return "".join(filter(str.isalnum, _FILLER.sub("", _COMPANY.sub("", name)))).casefold()
