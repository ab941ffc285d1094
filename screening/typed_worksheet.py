"""The worksheet as typed. It lives only in the form's own fields: nothing here is stored."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import count
from typing import Any, Self

from django.forms import BoundField, Form
from django.http import QueryDict

from aer.core.decimals import plainly
from aer.core.messages import Message, joined
from screening.core.factors import worksheet_factors
from screening.core.totals import Part, Screening, screen
from screening.core.worksheet import Worksheet
from screening.forms import EngineForm, FarmForm, HeaterForm, RowForm, TankForm

MAX_ROWS = 25


@dataclass
class Section:
    """A part with rows. Each row sends its prefix, such as `engines-3`, under the part's `key`."""

    key: str
    part: Part
    noun: str
    form_class: type[RowForm]
    rows: list[RowForm] = field(default_factory=list)

    @property
    def is_full(self) -> bool:
        return len(self.rows) >= MAX_ROWS

    @property
    def usable_rows(self) -> list[RowForm]:
        return [row for row in self.rows if row.is_valid() and row.has_changed()]

    def append(self, data: QueryDict, prefix: str) -> RowForm:
        row = self.form_class(
            data, prefix=prefix, empty_permitted=True, use_required_attribute=False
        )
        self.rows.append(row)
        return row


class TypedWorksheet:
    def __init__(self, data: QueryDict) -> None:
        self.farm = FarmForm(data)
        self.sections = {section.key: section for section in _sections()}
        self.has_too_many_rows = False
        for key, section in self.sections.items():
            prefixes = [p for p in data.getlist(key) if re.fullmatch(f"{key}-[0-9]{{1,3}}", p)]
            self.has_too_many_rows |= len(prefixes) > MAX_ROWS
            for prefix in dict.fromkeys(prefixes[:MAX_ROWS]):
                section.append(data, prefix)

    @classmethod
    def showing(cls, worksheet: Worksheet) -> Self:
        """Filled in from a worksheet, with one blank row in each part that has none."""
        values: dict[str, Any] = {name: getattr(worksheet, name) for name in FarmForm.base_fields}
        data = QueryDict(mutable=True)
        data.update({name: _as_typed(value or None) for name, value in values.items()})
        for section in _sections():
            rows = [section.form_class.typed(entry) for entry in getattr(worksheet, section.key)]
            for number, row in enumerate(rows or [{}]):
                prefix = f"{section.key}-{number}"
                data.appendlist(section.key, prefix)
                data.update({f"{prefix}-{name}": _as_typed(value) for name, value in row.items()})
        return cls(data)

    def add_row(self, key: str) -> None:
        section = self.sections.get(key)
        if section and not section.is_full:
            taken = {row.prefix for row in section.rows}
            prefix = next(f"{key}-{n}" for n in count() if f"{key}-{n}" not in taken)
            row = section.append(QueryDict(), prefix)
            row.boxes[0].field.widget.attrs["autofocus"] = True

    def remove_row(self, prefix: str) -> None:
        for section in self.sections.values():
            section.rows = [row for row in section.rows if row.prefix != prefix]

    @property
    def problems(self) -> list[tuple[BoundField, str]]:
        """Each field at fault, with a message that says which row it is in."""
        return [
            (box, joined(": ", [joined(", ", [place, box.label]), error]))
            for place, form in self._forms()
            for box in form
            for error in box.errors
        ]

    def add_up(self, threshold_tons: Decimal | None, **settings: Any) -> Screening:
        """Totals whatever has no fault, and gives each row that counted its own line.

        `settings` are the district's others, named as in a Worksheet.
        """
        self.farm.is_valid()
        worksheet = Worksheet.checked(
            {
                "format": 1,
                **settings,
                **{name: value for name, value in self.farm.cleaned_data.items() if value},
                **{k: [row.entry() for row in s.usable_rows] for k, s in self.sections.items()},
            }
        )
        screening = screen(worksheet.but(threshold_tons=threshold_tons), worksheet_factors())
        for section in self.sections.values():
            for row, line in zip(section.usable_rows, screening.lines[section.part], strict=True):
                row.line = line
        return screening

    def _forms(self) -> Iterator[tuple[str, Form]]:
        yield "", self.farm
        for section in self.sections.values():
            for number, row in enumerate(section.rows, start=1):
                yield joined(" ", [section.noun.capitalize(), str(number)]), row


def _sections() -> list[Section]:
    return [
        Section("engines", Part.ENGINES, Message("engine"), EngineForm),
        Section("gasoline_tanks", Part.TANKS, Message("tank"), TankForm),
        Section("heaters", Part.HEATERS, Message("heater"), HeaterForm),
    ]


def _as_typed(value: Any) -> str:
    return plainly(value) if isinstance(value, Decimal) else str(value or "")
