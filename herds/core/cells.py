"""Reading one cell as a count, an ID, a date or a year. A ValueError says why it is not one."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import lru_cache

from dateutil import parser as date_parser

from aer.core.decimals import MAX_QUANTITY, figure, round_to, trimmed
from aer.core.messages import Message
from herds.core.grids import Cell

MAX_ID_LENGTH = 20
MAX_NAME_LENGTH = 120
MAX_NAME_READ = 1000
PLACES = 6
SPREADSHEET_EPOCH = date(1899, 12, 30)

_NO_VALUE = re.compile(
    r"[-‐‑–—−_.]*|#?n[/.]? ?a\.?|\\n|<na>|n/?[rd]|nan|nil|null|none|no (data|value)|missing|unknown"
    r"|\(?(blank|empty|none|null)\)?|not (applicable|available|reported)",
    re.IGNORECASE,
)
_NO_ANIMALS = re.compile(r"(?i)[-‐‑–—−_.]*|nil|\(?(blank|empty|none)\)?|not applicable")
_DIGIT = re.compile(r"\d")
_KEPT_AS_TEXT = re.compile(r"""'(.*)|="(.*)\"""")
_EXPONENT = re.compile(r"([0-9](?:[.,][0-9]+)?)[eE]\+?([0-9]{1,2})")
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_WITH_DECIMAL_MARK = {
    mark: re.compile(
        rf"([1-9][0-9]{{0,2}}([{others} '’][0-9]{{3}})+|[0-9]+|(?=[{mark}][0-9]))([{mark}][0-9]*)?"
    )
    for mark, others in ((".", ","), (",", "."))
}
_YEAR = re.compile(r"(?<![0-9])((?:19|20)[0-9]{2})(?: ?[-–/] ?(?:19|20)?([0-9]{2}))?(?![0-9])")
_SLASHED_DATE = re.compile(r"([0-9]{1,2})[-/.]([0-9]{1,2})[-/.][0-9]{2,4}\b")


def has_value(cell: Cell) -> bool:
    return not isinstance(cell, str) or (cell != "" and not _NO_VALUE.fullmatch(cell))


def is_unknown(cell: Cell) -> bool:
    """Whether it says that there is no figure, as against no animals."""
    return not has_value(cell) and not _NO_ANIMALS.fullmatch(str(cell))


def is_number(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, Decimal)
    if cell.isdigit() or not _DIGIT.search(cell):
        return cell.isdigit()
    text = _bare(cell).lstrip("-")
    return text.isdigit() or bool(_marks_that_fit(text) or _EXPONENT.fullmatch(text))


def read_words(cell: Cell, longest: int) -> str:
    text = f"{cell:f}" if isinstance(cell, Decimal) else str(cell) if has_value(cell) else ""
    _refuse_formula_error(text)
    if len(text) > longest:
        raise ValueError(Message("is longer than {longest} characters", longest=longest))
    # Our own CSV downloads put this apostrophe before text that could pass for a formula.
    return unicodedata.normalize("NFC", re.sub(r"^'(?=[-=+@])", "", text))


def shortened(name: str) -> str:
    """From the middle, since its end may be all that tells it from another."""
    return name if len(name) <= MAX_NAME_LENGTH else f"{name[: MAX_NAME_LENGTH - 31]}…{name[-30:]}"


@dataclass(frozen=True)
class NumberStyle:
    """How one table writes numbers, which settles whether 1.200 is twelve hundred."""

    marks_in_counts: frozenset[str] = frozenset()
    marks_anywhere: frozenset[str] = frozenset()
    semicolons: bool = False

    @classmethod
    def of(cls, counts: Iterable[Cell], others: Iterable[Cell], delimiter: str) -> "NumberStyle":
        in_counts = _decimal_marks(counts)
        return cls(in_counts, in_counts | _decimal_marks(others), delimiter == ";")

    def read(self, cell: Cell) -> Decimal | None:
        """A quantity: not negative, and None where there is no value."""
        if not has_value(cell):
            return None
        if isinstance(cell, date):
            raise ValueError(Message("is a date, not a number"))
        number = cell if isinstance(cell, Decimal) else self._parse(cell)
        if not number.is_finite() or number > MAX_QUANTITY:
            raise ValueError(Message("is more than {limit}", limit=figure(MAX_QUANTITY)))
        if number < 0:
            raise ValueError(Message("is negative"))
        return trimmed(round_to(number, PLACES))

    def _parse(self, cell: str) -> Decimal:
        text = _bare(cell)
        if text.isascii() and text.isdigit():
            return Decimal(text)
        _refuse_formula_error(text)
        if re.fullmatch(r"[-−–] ?[0-9.,]+|\([0-9.,]+\)|[0-9.,]+-", text):
            raise ValueError(Message("is negative"))
        if _EXPONENT.fullmatch(text):
            return Decimal(text.replace(",", "."))
        if not (marks := _marks_that_fit(text)):
            raise ValueError(Message("is not a number"))
        mark = self._decimal_mark(text) if _EITHER_WAY.fullmatch(text) else marks[0]
        return Decimal(re.sub(f"[^0-9{mark}]", "", text).replace(",", "."))

    def _decimal_mark(self, text: str) -> str:
        mark, other = (".", ",") if "." in text else (",", ".")
        if self.marks_in_counts == {mark}:
            return mark
        usually_groups = mark == "," or self.semicolons or other in self.marks_anywhere
        if self.marks_in_counts == {other} or (usually_groups and mark not in self.marks_anywhere):
            return other
        whole, fraction = text.replace(mark, ""), trimmed(Decimal(text.replace(",", ".")))
        raise ValueError(
            Message(
                "could be {whole} or {fraction}. Write it without a thousands separator",
                whole=whole,
                fraction=fraction,
            )
        )


def _bare(text: str) -> str:
    if kept := _KEPT_AS_TEXT.fullmatch(text):
        text = kept[1] or kept[2] or ""
    return re.sub(r"^\+| ?(head|hd)\.?$", "", unicodedata.normalize("NFKC", text), flags=re.I)


def _marks_that_fit(text: str) -> list[str]:
    return [mark for mark, pattern in _WITH_DECIMAL_MARK.items() if pattern.fullmatch(text)]


def _decimal_marks(cells: Iterable[Cell]) -> frozenset[str]:
    """The decimal marks of those numbers that can be read only one way."""
    texts = {cell for cell in cells if isinstance(cell, str) and not cell.isdigit()}
    fits = (_marks_that_fit(_bare(text).lstrip("-")) for text in texts)
    return frozenset(marks[0] for marks in fits if len(marks) == 1)


def _refuse_formula_error(text: str) -> None:
    if re.fullmatch(r"#[A-Z/0]+[!?]|#{3,}|Err:[0-9]+", text):
        raise ValueError(Message("is a spreadsheet's error, not a value"))


def read_id(cell: Cell) -> str:
    """900004.0, 900,004 and 9.00004E+05 are all 900004."""
    if isinstance(cell, date):
        raise ValueError(Message("is a date, not an ID"))
    text = _bare(read_words(cell, 40))
    if exponent := _EXPONENT.fullmatch(text):
        if len(exponent[1]) - 2 < int(exponent[2]):
            raise ValueError(
                Message("has lost digits. Format the column as text and type the ID again")
            )
        text = f"{Decimal(text.replace(',', '.')):f}"
    if grouped := re.fullmatch(r"([1-9][0-9]{0,2}(?:[,. '’][0-9]{3})+)(?:[.,]0{1,2})?", text):
        text = re.sub(r"\D", "", grouped[1])
    text = re.sub(r"^([0-9]+)[.,]0+$", r"\1", text)
    if len(text) > MAX_ID_LENGTH:
        raise ValueError(
            Message("is longer than the {limit} characters of an ID", limit=MAX_ID_LENGTH)
        )
    return text


def id_key(identifier: str) -> str:
    """What stays of an ID that a spreadsheet has taken for a number."""
    return identifier.casefold().lstrip("0") or identifier


def read_degrees(cell: Cell, most: int) -> Decimal | None:
    if not has_value(cell):
        return None
    text = _bare(str(cell)).replace("−", "-").replace(",", ".").removesuffix("°")
    if (
        not re.fullmatch(r"-?[0-9]{1,3}(\.[0-9]+)?([eE]\+?[0-9]{1,2})?", text)
        or abs(Decimal(text)) > most
    ):
        raise ValueError(Message("is not in decimal degrees from -{most} to {most}", most=most))
    return trimmed(round_to(Decimal(text), PLACES))


def writes_day_first(cells: Iterable[Cell]) -> bool:
    """Month first, as in the United States, unless the table's own dates show otherwise."""
    dates = [found for cell in set(cells) if (found := _SLASHED_DATE.match(str(cell)))]
    if any(int(found[2]) > 12 for found in dates):
        return False
    return any(int(found[1]) > 12 or "." in found[0] for found in dates)


@lru_cache(maxsize=2048)
def read_date(cell: Cell, day_first: bool) -> date | None:
    if isinstance(cell, date):
        return cell
    if not has_value(cell) or str(cell).lower() in ("present", "current", "ongoing"):
        return None
    text = _bare(str(cell))
    if serial := re.fullmatch(r"([2-6][0-9]{4})([.,][0-9]+)?", text):
        return SPREADSHEET_EPOCH + timedelta(days=int(serial[1]))
    day_first = day_first and bool(_SLASHED_DATE.match(text))
    with suppress(ValueError, ArithmeticError):
        # The parser fills what is missing from its default, so two defaults show a partial date.
        first, second = (
            date_parser.parse(text[:60], default=default, dayfirst=day_first, ignoretz=True).date()
            for default in (datetime(2000, 1, 1), datetime(2004, 3, 3))  # noqa: DTZ001
        )
        if first == second and 1900 < first.year < 2200:
            return first
    raise ValueError(Message("is not a date"))


def year_in(text: str) -> str | None:
    """The one year that some words name, as `2023` or `2006-07`."""
    years = {
        f"{first}-{second}" if second and int(second) == (int(first) + 1) % 100 else first
        for first, second in _YEAR.findall(text)
    }
    return years.pop() if len(years) == 1 else None


def read_year(cell: Cell) -> str:
    if year := year_in(re.sub(r"^([12])[,. ](?=[0-9]{3}\b)", r"\1", str(cell))):
        return year
    with suppress(ValueError):
        if day := read_date(cell, False):
            return str(day.year)
    raise ValueError(Message("is not a year"))
