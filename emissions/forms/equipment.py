"""Engines, boilers and tanks in farm words. Each is one source with one process."""

from dataclasses import dataclass

from django import forms
from django.forms.boundfield import BoundField

from aer.core.decimals import MAX_QUANTITY, figure
from aer.core.messages import Message, either
from aer.fields import AmountField
from aer.layouts import form_helper
from emissions.answers import record_answers, unconfirmed_figures
from emissions.core.calculation import ProcessResult
from emissions.core.figures import Mark, figure_key
from emissions.core.process_edits import with_unit
from emissions.core.report import MAX_SOURCES, ProcessData, ReportData, SourceData, numbered
from emissions.core.terms import Fuel, ThroughputType
from emissions.core.units import Unit
from emissions.forms.base import ReportForm, with_blank, yes_no_field
from emissions.questions import (
    Question,
    a_year_earlier,
    amount_of,
    equipment_name,
    equipment_of,
)
from emissions.workspace import Workspace
from emissions.writing import save_processes


def equipment_field(part: str, result: ProcessResult) -> str:
    return f"{part}_{result.source_number}_{result.process.number}"


@dataclass(frozen=True)
class Machine:
    """One piece of equipment on the page."""

    result: ProcessResult
    name: str
    mark: Mark | None
    amount: BoundField
    unit: BoundField
    remove: BoundField
    source: SourceData

    @property
    def lacks_capacity(self) -> bool:
        """EPA asks it of whatever burns fuel."""
        return bool(self.result.fuel) and not (self.source.capacity and self.source.capacity_unit)


class EquipmentForm(ReportForm, forms.Form):
    """The year's fuel for all the equipment that the report lists."""

    def set_up(self) -> None:
        current, previous = self.workspace.current, self.workspace.previous
        self.listed = equipment_of(current)
        for result in self.listed:
            was = a_year_earlier(result, previous)
            units = current.edition.units_for(result.activity) if result.activity else list(Unit)
            self.fields[equipment_field("amount", result)] = AmountField(
                label=Message("Amount used in the year"),
                help_text=Message(
                    "In {year}: {amount}.", year=previous.data.year, amount=amount_of(was)
                )
                if previous and was
                else "",
                initial=result.process.throughput,
                places=12,
                required=False,
            )
            self.fields[equipment_field("unit", result)] = forms.TypedChoiceField(
                label=Message("Measured in"),
                choices=with_blank((unit.value, unit.label) for unit in units),
                coerce=Unit,
                initial=result.unit,
                required=False,
            )
            self.fields[equipment_field("remove", result)] = forms.BooleanField(
                label=Message(
                    "Remove it: the farm did not have it in {year}", year=current.data.year
                ),
                required=False,
            )

    @property
    def machines(self) -> list[Machine]:
        marks = unconfirmed_figures(self.workspace.report, self.workspace.data)
        return [
            Machine(
                result,
                equipment_name(self.workspace.current, result),
                marks.get(figure_key(result.reference, "throughput")),
                self[equipment_field("amount", result)],
                self[equipment_field("unit", result)],
                self[equipment_field("remove", result)],
                self.workspace.source(result.source_number or 0),
            )
            for result in self.listed
        ]

    def cross_check(self) -> None:
        for result in self._kept():
            amount, unit = equipment_field("amount", result), equipment_field("unit", result)
            if self.cleaned_data[amount] is None:
                self.add_error(amount, Message("Enter the year's amount, or 0 if it was not used."))
            elif not self.cleaned_data[unit]:
                self.add_error(unit, Message("Choose the unit."))
            elif any((e.factor or 0) > MAX_QUANTITY for e in self._changed(result).pollutants):
                self.add_error(
                    unit,
                    Message("In it your own factor would pass {most}.", most=figure(MAX_QUANTITY)),
                )

    def save(self) -> None:
        before, kept = self.workspace.data, self._kept()
        # None stands for one that is removed.
        changes: dict[tuple[int | None, int | None], ProcessData | None] = {
            (result.source_number, result.process.number): None for result in self.listed
        }
        changes |= {(r.source_number, r.process.number): self._changed(r) for r in kept}

        def changed(source: SourceData) -> SourceData:
            processes = (changes.get((source.number, p.number), p) for p in source.processes)
            return source.but(processes=tuple(filter(None, processes)))

        after = before.but(sources=tuple(map(changed, before.sources)))
        _save_equipment(self.workspace, after)
        had_processes = {result.source_number for result in self.listed}
        emptied = [s.number for s in after.sources if s.number in had_processes and not s.processes]
        self.workspace.report.sources.filter(number__in=emptied).delete()
        answers = {Question.EQUIPMENT: bool(kept), Question.EQUIPMENT_LIST: True}
        record_answers(self.workspace.report, {str(key): said for key, said in answers.items()})

    def _kept(self) -> list[ProcessResult]:
        return [r for r in self.listed if not self.cleaned_data[equipment_field("remove", r)]]

    def _changed(self, result: ProcessResult) -> ProcessData:
        process, unit = result.process, self.cleaned_data[equipment_field("unit", result)]
        if unit is not result.unit:
            process = with_unit(process, unit, self.workspace.current.edition)
        return process.but(throughput=self.cleaned_data[equipment_field("amount", result)])


class NewEquipmentForm(ReportForm, forms.Form):
    activity = forms.ChoiceField(
        label=Message("What is it?"),
        widget=forms.RadioSelect,
        error_messages={"required": Message("Choose the kind of equipment.")},
    )
    name = forms.CharField(
        label=Message("What do you call it? (optional)"),
        help_text=Message("Such as North well pump."),
        max_length=120,
        required=False,
    )
    amount = AmountField(
        label=Message("Amount used in the year"),
        help_text=Message("Add up your fuel bills. For a tank, the gallons that went through it."),
        places=12,
        error_messages={"required": Message("Enter the year's amount, or 0 if it was not used.")},
    )
    unit = forms.TypedChoiceField(
        label=Message("Measured in"),
        coerce=Unit,
        error_messages={"required": Message("Choose the unit.")},
    )
    permit = yes_no_field(
        Message("Does it have a permit from the district?"),
        required_message=Message("Say whether it has a permit."),
    )

    helper = form_helper("seen", "activity", "name", "amount", "unit", "permit")

    def set_up(self) -> None:
        edition = self.workspace.current.edition
        self.activities = {a.code: a for a in edition.activities if a.unit and not a.is_livestock}
        usable = {unit for a in self.activities.values() for unit in edition.units_for(a)}
        kinds = [(code, str(activity)) for code, activity in self.activities.items()]
        units = with_blank((unit.value, unit.label) for unit in Unit if unit in usable)
        self.fields["activity"].choices = kinds  # type: ignore[attr-defined]
        self.fields["unit"].choices = units  # type: ignore[attr-defined]

    def cross_check(self) -> None:
        activity, unit = self.activities[self.cleaned_data["activity"]], self.cleaned_data["unit"]
        if unit not in (usable := self.workspace.current.edition.units_for(activity)):
            units = either(each.label for each in usable)
            self.add_error(
                "unit",
                Message(
                    "This cannot be measured in {unit}. Use {units}.", unit=unit.label, units=units
                ),
            )
        if len(self.workspace.data.sources) >= MAX_SOURCES:
            self.add_error(
                None,
                Message("A report can have at most {most} emission sources.", most=MAX_SOURCES),
            )

    def save(self) -> None:
        typed, before = self.cleaned_data, self.workspace.data
        activity = self.activities[typed["activity"]]
        process = ProcessData(
            number=1,
            activity=activity.code,
            throughput=typed["amount"],
            unit=typed["unit"],
            throughput_type=ThroughputType.INPUT,
        )
        source = SourceData(
            name=typed["name"] or activity.name,
            category=activity.category,
            permitted=typed["permit"] == "yes",
            processes=(process,),
        )
        _save_equipment(self.workspace, before.but(sources=numbered((*before.sources, source))))
        record_answers(self.workspace.report, {Question.EQUIPMENT: True})


def _save_equipment(workspace: Workspace, after: ReportData) -> None:
    """Also keeps the district's list of combustion fuels in step with what is burned."""
    report, before = workspace.report, workspace.current
    results = before.revised(save_processes(report, before.data, after)).results
    burned = {result.fuel for result in results if result.process.throughput}
    unexplained = set(before.data.fuels) - {result.fuel for result in before.results}
    report.fuels = [fuel for fuel in Fuel if fuel in burned | unexplained]
    report.save(update_fields=["fuels"])
