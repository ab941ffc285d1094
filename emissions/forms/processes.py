"""A process's first two steps: its activity, and its throughput."""

import re
from collections import defaultdict
from typing import Any

from django import forms

from aer.core.decimals import MAX_QUANTITY, figure
from aer.fields import NumberField
from emissions.core.calculation import ProcessResult, calculate_process
from emissions.core.editions import Activity
from emissions.core.process_edits import with_activity, with_process, with_unit
from emissions.core.report import MAX_PROCESSES, ProcessData
from emissions.core.terms import AnimalClass, Fuel, ThroughputType
from emissions.core.units import Unit
from emissions.forms.base import ReportForm, comment_field, with_blank
from emissions.forms.manure import ManureQuestions
from emissions.workspace import Workspace
from emissions.writing import save_processes

PATH_STEPS = ("sector", "industry", "operation")


class ProcessForm(ReportForm):
    """Edits one process, or with no `process` number a new one. `changed` gives the result."""

    def __init__(
        self, workspace: Workspace, *args: Any, source: int, process: int | None, **kwargs: Any
    ) -> None:
        self.parent = workspace.source(source)
        self.edition = workspace.current.edition
        blank = ProcessData(activity=None, throughput=None)
        self.process = blank if process is None else workspace.result(source, process).process
        self.result = calculate_process(self.parent, self.process, self.edition)
        super().__init__(workspace, *args, **kwargs)

    def changed(self) -> ProcessData:
        raise NotImplementedError

    def save(self) -> int:
        """Returns the process's number."""
        before, number = self.workspace.data, self.parent.number or 0
        after = with_process(before, number, self.changed())
        save_processes(self.workspace.report, before, after)
        source = next(source for source in after.sources if source.number == number)
        return self.process.number or source.processes[-1].number or 0


class ActivityForm(ProcessForm, forms.Form):
    """Sector, industry and operation only narrow the list of activities, and are not saved."""

    sector = forms.ChoiceField(required=False)
    industry = forms.ChoiceField(required=False)
    operation = forms.ChoiceField(required=False)
    activity = forms.ChoiceField(
        label="Process or activity code", error_messages={"required": "Choose an activity."}
    )
    name = forms.CharField(label="Process name (optional)", max_length=120, required=False)
    rules = forms.CharField(
        label="Rule numbers",
        help_text="Separate several with commas. Leave blank for the activity's usual rule.",
        max_length=120,
        required=False,
    )
    upset = forms.ChoiceField(
        label="Routine or upset?",
        choices=[("routine", "Routine operation"), ("upset", "A breakdown, spill or other upset")],
        required=False,
        widget=forms.RadioSelect,
    )
    comment = comment_field()

    def set_up(self) -> None:
        process = self.process
        saved = {
            "activity": process.activity,
            "name": process.name,
            "rules": ", ".join(process.rules or ()),
            "upset": "upset" if process.upset else "routine",
            "comment": process.comment,
        }
        self.initial = saved | dict(self.initial)
        # What is sent is checked against every activity; only the page's own list narrows.
        listed = list(self.edition.activities)
        for depth, step in enumerate(PATH_STEPS):
            names = list(dict.fromkeys(activity.path[depth] for activity in listed))
            self._offer(step, with_blank(((name, name) for name in names), "Any"))
            if self.initial.get(step) in names:
                listed = [a for a in listed if a.path[depth] == self.initial[step]]
        groups = defaultdict(list)
        for activity in listed:
            groups[" > ".join(activity.path[1:3])].append((activity.code, str(activity)))
        self._offer("activity", with_blank(groups.items()))
        chosen = self.edition.activity(self["activity"].value())
        self.chosen: Activity | None = chosen if chosen in listed else None

    @property
    def preview(self) -> ProcessResult | None:
        """The default rows that the chosen activity brings."""
        if self.chosen is None:
            return None
        bare = ProcessData(activity=self.chosen.code, throughput=None)
        return calculate_process(self.parent, bare, self.edition)

    def cross_check(self) -> None:
        if self.process.number is None and len(self.parent.processes) >= MAX_PROCESSES:
            self.add_error(None, f"A source can have at most {MAX_PROCESSES} processes.")
        self.dropped = self._switched()[1]
        if self.dropped and self.data.get("drop") != self.cleaned_data["activity"]:
            self.add_error("activity", "Some of what you entered does not fit this activity.")

    def changed(self) -> ProcessData:
        process, typed = self._switched()[0], self.cleaned_data
        rules = tuple(dict.fromkeys(filter(None, map(str.strip, re.split("[,;]", typed["rules"])))))
        if self.chosen and process.animal_class not in self.chosen.animal_classes:
            process = process.but(animal_class=None)
        return process.but(
            name=typed["name"],
            rules=rules or None,
            upset=typed["upset"] == "upset",
            comment=typed["comment"],
        )

    def _switched(self) -> tuple[ProcessData, list[str]]:
        assert self.chosen
        process = self.process.but(animal_class=self.result.animal_class)
        return with_activity(process, self.chosen, self.edition)

    def _offer(self, name: str, choices: list[Any]) -> None:
        self.fields[name].choices = choices  # type: ignore[attr-defined]


class ThroughputForm(ProcessForm, ManureQuestions, forms.Form):
    amount = NumberField(label="Annual throughput", places=12)
    unit = forms.TypedChoiceField(choices=with_blank(Unit.choices()), coerce=Unit)
    type = forms.TypedChoiceField(
        label="Throughput type",
        choices=with_blank(ThroughputType.choices(), "Not stated"),
        coerce=ThroughputType,
        empty_value=None,
        required=False,
    )
    comment = comment_field("Throughput comment (optional)")

    def set_up(self) -> None:
        process, activity = self.process, self.result.activity
        self.initial = {
            "amount": process.throughput,
            "unit": self.result.unit,
            "type": process.throughput_type,
            "comment": process.throughput_comment,
        }
        if activity is None:
            return
        if activity.counts_animals:
            self.fields["amount"].help_text = "The year's average head count."
            self.ask_about_manure(process.disposal)
        if activity.is_livestock:
            self.ask_about_bmp(process.bmp)
        if len(activity.animal_classes) > 1:
            self.fields["animal_class"] = forms.TypedChoiceField(
                label="Which animals?",
                choices=with_blank(
                    ((c.value, c.label) for c in activity.animal_classes), "Not stated"
                ),
                coerce=AnimalClass,
                empty_value=None,
                initial=process.animal_class,
                required=False,
            )
        if activity.unit is None:
            self.fields["fuel"] = forms.TypedChoiceField(
                label="Fuel burned",
                choices=with_blank(Fuel.choices(), "None"),
                coerce=Fuel,
                empty_value=None,
                initial=process.fuel,
                required=False,
            )

    def cross_check(self) -> None:
        self.check_shares()
        activity, unit = self.result.activity, self.cleaned_data["unit"]
        if activity and unit not in (usable := self.edition.units_for(activity)):
            units = " or ".join(each.label for each in usable)
            self.add_error("unit", f"{activity} cannot be measured in {unit.label}. Use {units}.")
        elif any(
            (e.factor or 0) > MAX_QUANTITY
            for e in with_unit(self.process, unit, self.edition).pollutants
        ):
            self.add_error(
                "unit", f"In this unit your own factor would pass {figure(MAX_QUANTITY)}."
            )

    @property
    def changes_unit_of_own_factors(self) -> bool:
        own = any(emission.has_own_factor for emission in self.result.emissions)
        return own and self.result.unit is not self.cleaned_data["unit"]

    def changed(self) -> ProcessData:
        typed, was = self.cleaned_data, self.process
        return with_unit(was, typed["unit"], self.edition).but(
            throughput=typed["amount"],
            throughput_type=typed["type"],
            throughput_comment=typed["comment"],
            age_bands=was.age_bands if typed["amount"] == was.throughput else {},
            animal_class=typed.get("animal_class", was.animal_class),
            fuel=typed.get("fuel"),
            disposal=self.disposal() if "practice" in typed else {},
            bmp=typed.get("bmp", False),
        )
