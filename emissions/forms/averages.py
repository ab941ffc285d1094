"""Twelve monthly counts, or flocks with their dates, from which a head count is worked out."""

import re
from datetime import timedelta
from decimal import Decimal
from typing import Any

from django import forms
from django.forms.boundfield import BoundField
from django.http import Http404

from aer.core.decimals import MAX_QUANTITY, figure
from aer.core.errors import Refused
from aer.core.messages import Message
from aer.fields import AmountField, DateInput
from emissions.answers import herd_is_permitted
from emissions.core.averages import arithmetic_of, average_of, basis_of, days_on_farm, months_of
from emissions.core.dates import day_in_words
from emissions.core.herd import Herd, line_of, usual_code, with_herd
from emissions.core.process_edits import with_process
from emissions.core.report import MAX_FLOCK_NAME, MAX_FLOCKS, FlockData, ProcessData
from emissions.core.terms import AnimalClass
from emissions.forms.base import ReportForm
from emissions.workspace import Workspace
from emissions.writing import save_processes

NO_ROOM = Message("This report has no room for another source or process. Delete one.")
FLOCK_PARTS = ("head", "name", "placed", "removed")
LEAST_ROWS, SPARE_ROWS = 5, 2
# No flock stays this long, so a date further from the year has a slip in its own year.
LONGEST_STAY = timedelta(days=3 * 365)


class AverageForm(ReportForm):
    """For one process, or for a worksheet line, which may have no process yet."""

    key: str  # The field of the process that the form fills.

    def __init__(
        self,
        workspace: Workspace,
        *args: Any,
        line: str = "",
        row: tuple[int, int] | None = None,
        **kwargs: Any,
    ) -> None:
        self.year, edition = workspace.report.year.data, workspace.current.edition
        pairs = workspace.current.lines.get(line, [])
        if len(pairs) > 1:
            raise Http404(
                Message("These animals are in several processes. Count each under Processes.")
            )
        self.row = row or next(((s.number or 0, p.number or 0) for s, p in pairs), None)
        blank = ProcessData(activity=usual_code(line, edition), throughput=None)
        self.process = workspace.result(*self.row).process if self.row else blank
        activity = edition.activity(self.process.activity)
        if not (activity and activity.counts_animals):
            raise Http404(Message("This is not a head count that the year has factors for."))
        self.animals = AnimalClass(line or line_of(self.process, edition) or "")
        super().__init__(workspace, *args, **kwargs)

    def entered(self) -> tuple[Any, ...]:
        raise NotImplementedError

    @property
    def arithmetic(self) -> list[str]:
        return arithmetic_of(self.process, self.year) if getattr(self.process, self.key) else []

    @property
    def replaces(self) -> str:
        """The other records that the count now comes from, in words."""
        if getattr(self.process, self.key):
            return ""
        return basis_of(self.process) or (
            Message("counts by age") if self.process.age_bands else ""
        )

    def counted(self) -> ProcessData:
        """With nothing entered, the count stays, as a figure that can be typed over."""
        if "clear" in self.data or not (entered := self.entered()):
            return self.process.but(**{self.key: ()})
        process = self.process.but(monthly_counts=(), flocks=()).but(**{self.key: entered})
        average = average_of(process, self.year)
        bands = process.age_bands if average == process.throughput else {}
        return process.but(throughput=average, age_bands=bands)

    def save(self) -> Decimal | None:
        """Returns the average."""
        report, before, process = self.workspace.report, self.workspace.data, self.counted()
        if self.row:
            after = with_process(before, self.row[0], process)
        else:
            herd = Herd(
                counts={self.animals: process.throughput},
                monthly_counts={self.animals: process.monthly_counts},
                flocks={self.animals: process.flocks},
                permitted=herd_is_permitted(report),
            )
            after = with_herd(before, herd, self.workspace.current.edition)
        if not after.is_within_limits:
            raise Refused(NO_ROOM)
        save_processes(report, before, after)
        return average_of(process, self.year)


class MonthsForm(AverageForm, forms.Form):
    key = "monthly_counts"

    def set_up(self) -> None:
        saved = self.process.monthly_counts
        for place, name in months_of(self.year):
            self.fields[f"month_{place + 1}"] = AmountField(
                label=name.capitalize(),
                initial=saved[place] if saved else None,
                places=12,
                required=False,
            )

    def entered(self) -> tuple[Decimal | None, ...]:
        counts = tuple(self.cleaned_data[f"month_{month}"] for month in range(1, 13))
        return counts if any(count is not None for count in counts) else ()


class FlocksForm(AverageForm, forms.Form):
    key = "flocks"

    def set_up(self) -> None:
        saved = self.process.flocks
        sent = (re.fullmatch(r"flock_([0-9]{1,3})_head", name) for name in self.data)
        shown = max((int(match[1]) for match in sent if match), default=0)
        self.row_count = min(max(LEAST_ROWS, len(saved) + SPARE_ROWS, shown), MAX_FLOCKS)
        for number in range(1, self.row_count + 1):
            flock = dict(saved[number - 1]) if number <= len(saved) else {}
            fields = {
                "head": AmountField(label=Message("Head"), places=12),
                "placed": forms.DateField(label=Message("Placed"), widget=DateInput),
                "removed": forms.DateField(label=Message("Removed"), widget=DateInput),
                "name": forms.CharField(
                    label=Message("House (optional)"), max_length=MAX_FLOCK_NAME
                ),
            }
            for part, field in fields.items():
                field.required, field.initial = False, flock.get(part)
                self.fields[f"flock_{number}_{part}"] = field

    @property
    def rows(self) -> list[list[BoundField]]:
        numbers = range(1, self.row_count + 1)
        return [[self[f"flock_{number}_{part}"] for part in FLOCK_PARTS] for number in numbers]

    def cross_check(self) -> None:
        for number, typed in [] if "clear" in self.data else self._filled_rows():
            if problem := self._problem_with(number, typed):
                self.add_error(f"flock_{number}_{problem[0]}", problem[1])
        if not self.errors and (self.counted().throughput or 0) > MAX_QUANTITY:
            self.add_error(
                None, Message("The average cannot be more than {most}.", most=figure(MAX_QUANTITY))
            )

    def entered(self) -> tuple[FlockData, ...]:
        return tuple(FlockData(**typed) for _, typed in self._filled_rows())

    def _filled_rows(self) -> list[tuple[int, dict[str, Any]]]:
        rows = (
            (number, {part: self.cleaned_data[f"flock_{number}_{part}"] for part in FLOCK_PARTS})
            for number in range(1, self.row_count + 1)
        )
        return [row for row in rows if any(value not in (None, "") for value in row[1].values())]

    def _problem_with(self, number: int, typed: dict[str, Any]) -> tuple[str, str] | None:
        """The field at fault, and what to do."""
        head, placed, removed = typed["head"], typed["placed"], typed["removed"]
        if head is None:
            return "head", Message(
                "Enter how many were in flock {number}, or clear its row.", number=number
            )
        if placed is None:
            return "placed", Message(
                "Enter the day on which flock {number} was placed.", number=number
            )
        if removed and removed <= placed:
            return "removed", Message(
                "Flock {number} must be removed after the day it was placed.", number=number
            )
        for part, day in (("placed", placed), ("removed", removed or placed)):
            if not self.year.starts - LONGEST_STAY <= day <= self.year.ends + LONGEST_STAY:
                return part, Message(
                    "{day} is years from {year}. Check the year.",
                    day=day_in_words(day),
                    year=self.year.key,
                )
        if not days_on_farm(FlockData(**typed), self.year):
            return "placed", Message(
                "Flock {number} has no day in {period}. Check its dates.",
                number=number,
                period=self.year.period,
            )
        return None
