"""A report's counts and factors, for an auditor to correct."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django import forms

from aer.core.decimals import HUNDRED, figure, percent
from aer.fields import AmountField, NumberField, PercentField
from emissions.core.calculation import Emission, ProcessResult
from emissions.core.editions import Edition
from emissions.core.report import PollutantData, ProcessData, ReportData, SourceData, numbered
from emissions.core.terms import AnimalClass, DataSource
from forms_reports.core.wording import joined
from forms_reports.filing.adjustment_forms import AdjustmentForm
from forms_reports.filing.positions import StoredReport
from forms_reports.models import Filing

FOUND = "Found by the district's audit"
ROWS_TO_ADD = 3
POLLUTANT_PARTS = ("factor", "control", "recycled_lb")


@dataclass(frozen=True)
class Section:
    """One process's fields, with those of its pollutants in a row each."""

    result: ProcessResult
    fields: list[forms.BoundField]
    pollutants: list[list[forms.BoundField]]

    @property
    def is_open(self) -> bool:
        return any(field.errors or field.value() for row in self.pollutants for field in row)


class AuditForm(AdjustmentForm):
    """Starts from the figures in force, and cleans to `found`."""

    version = forms.IntegerField(widget=forms.HiddenInput)
    present_factors = forms.BooleanField(required=False)

    def __init__(self, data: Any, filing: Filing) -> None:
        super().__init__(data, initial={"version": filing.version})
        self.report = StoredReport.of(filing.statement)
        present = filing.report.year.edition.data
        self.fields["present_factors"].label = f"Use the year's present factors: {present.name}"
        if present.key == self.report.edition.key:
            del self.fields["present_factors"]
        self.present = present
        for result in self.report.results:
            self._add_process(result)
        choices = [("", "Nothing"), *_activities(self.report.edition)]
        for row in range(ROWS_TO_ADD):
            self.fields[f"new{row}-activity"] = forms.ChoiceField(
                label="What was left out", choices=choices, required=False
            )
            self.fields[f"new{row}-amount"] = AmountField(label="Its amount", required=False)

    @property
    def sections(self) -> Iterator[Section]:
        for result in self.report.results:
            row = result.reference
            yield Section(
                result,
                self._named(row, "amount", "practice", "bmp"),
                [self._named(f"{row}-{each.key}", *POLLUTANT_PARTS) for each in result.emissions],
            )

    @property
    def additions(self) -> list[list[forms.BoundField]]:
        return [self._named(f"new{row}", "activity", "amount") for row in range(ROWS_TO_ADD)]

    @property
    def has_additions(self) -> bool:
        return any(field.value() for row in self.additions for field in row)

    def clean(self) -> None:
        for activity, amount in self.additions:
            chosen, typed = (self.cleaned_data.get(field.name) for field in (activity, amount))
            if chosen and typed is None and not amount.errors:
                self.add_error(amount.name, "Enter its amount.")
            elif typed is not None and not chosen:
                self.add_error(activity.name, "Choose what this is an amount of.")
        if not self.errors and self.cleaned_data.get("present_factors"):
            for _, process in self.found.processes():
                practices = all(map(self.present.practice, process.disposal))
                if process.throughput and not (
                    self.present.activity(process.activity) and practices
                ):
                    lacks = f"The present factors lack {process.activity} or its manure practice."
                    self.add_error(
                        "present_factors", f"{lacks} Set its amount to 0, or keep the old."
                    )

    @property
    def found(self) -> ReportData:
        data = self.report.data
        results = {(r.source_number, r.process.number): r for r in self.report.results}
        sources = tuple(
            source.but(
                processes=tuple(
                    self._corrected(results[source.number or 0, process.number])
                    for process in source.processes
                )
            )
            for source in data.sources
        )
        return data.but(sources=numbered((*sources, *self._added_sources())))

    def _add_process(self, result: ProcessResult) -> None:
        row, process, activity = result.reference, result.process, result.activity
        unit = result.unit.label if result.unit else ""
        self.fields[f"{row}-amount"] = AmountField(
            label=f"Amount, {unit}", initial=process.throughput, places=12
        )
        if activity and activity.counts_animals:
            practices = {p.key: p.name for p in self.report.edition.practices}
            now = joined(
                f"{figure(share)}% {practices.get(key, key).lower()}"
                for key, share in process.disposal.items()
            )
            self.fields[f"{row}-practice"] = forms.ChoiceField(
                label="Manure",
                choices={"": f"As it is: {now or 'no practice'}", **practices},
                required=False,
            )
        if activity and activity.is_livestock:
            self.fields[f"{row}-bmp"] = forms.BooleanField(
                label="Best management practices", initial=process.bmp, required=False
            )
        for emission in result.emissions:
            self._add_pollutant(f"{row}-{emission.key}", emission, unit)

    def _add_pollutant(self, row: str, emission: Emission, unit: str) -> None:
        entry, name = emission.entry or PollutantData(pollutant=emission.key), emission.key
        default = emission.default.value if emission.default else None
        self.fields[f"{row}-factor"] = NumberField(
            label=f"{name} factor, lb/{unit}",
            help_text="It has no default." if default is None else "Blank for the default.",
            initial=entry.factor,
            places=12,
            required=False,
        )
        self.fields[f"{row}-control"] = PercentField(
            label=f"{name} control, %",
            help_text=f"It is {percent(emission.control)} now.",
            initial=entry.control,
            required=False,
        )
        if emission.pollutant.is_toxic:
            self.fields[f"{row}-recycled_lb"] = AmountField(
                label=f"{name} recycled, lb", initial=entry.recycled_lb, places=12, required=False
            )

    def _corrected(self, result: ProcessResult) -> ProcessData:
        row, process, typed = result.reference, result.process, self.cleaned_data
        if (amount := typed[f"{row}-amount"]) != process.throughput:
            process = process.but(throughput=amount, age_bands={}, monthly_counts=(), flocks=())
        if practice := typed.get(f"{row}-practice"):
            process = process.but(disposal={practice: HUNDRED})
        entries = {entry.pollutant: entry for entry in process.pollutants}
        for emission in result.emissions:
            entry = entries.get(emission.key) or PollutantData(pollutant=emission.key)
            parts = {part: typed.get(f"{row}-{emission.key}-{part}") for part in POLLUTANT_PARTS}
            if (corrected := entry.but(**parts)) == entry:
                continue
            entries[emission.key] = corrected.but(
                # The auditor's own factor or control includes no other control.
                controlled=entry.controlled
                and corrected.but(recycled_lb=entry.recycled_lb) == entry,
                source=DataSource.OTHER if corrected.departs_from_default else None,
                comment=FOUND,
            )
        return process.but(
            bmp=typed.get(f"{row}-bmp", process.bmp), pollutants=tuple(entries.values())
        )

    def _added_sources(self) -> Iterator[SourceData]:
        sources = self.report.data.sources
        for activity, amount in self.additions:
            if chosen := self.cleaned_data.get(activity.name):
                code, _, animals = chosen.partition(":")
                process = ProcessData(
                    number=1,
                    activity=code,
                    animal_class=AnimalClass(animals) if animals else None,
                    throughput=self.cleaned_data[amount.name],
                )
                permitted = sources[0].permitted if sources else True
                yield SourceData(name=FOUND, permitted=permitted, processes=(process,))

    def _named(self, row: str, *parts: str) -> list[forms.BoundField]:
        return [self[f"{row}-{part}"] for part in parts if f"{row}-{part}" in self.fields]


def _activities(edition: Edition) -> Iterator[tuple[str, str]]:
    for activity in edition.activities:
        if not activity.unit:
            continue
        if len(activity.animal_classes) < 2:
            yield activity.code, f"{activity}, in {activity.unit.label}"
            continue
        for animals in activity.animal_classes:
            name = f"{activity} ({animals.label.lower()}), in {activity.unit.label}"
            yield f"{activity.code}:{animals.value}", name
