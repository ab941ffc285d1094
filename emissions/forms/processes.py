"""A process's first two steps: its activity, and its throughput."""

import re
from collections import defaultdict
from typing import Any

from django import forms

from aer.core.decimals import MAX_QUANTITY, figure
from aer.core.messages import Message, either, joined
from aer.fields import AmountField
from emissions.answers import unconfirmed_figures
from emissions.core.averages import basis_of
from emissions.core.calculation import ProcessResult, calculate_process
from emissions.core.editions import Activity
from emissions.core.figures import Mark, figure_key
from emissions.core.herd import FEED, line_of, with_usual_practices
from emissions.core.process_edits import with_activity, with_process, with_unit
from emissions.core.report import MAX_PROCESSES, ProcessData
from emissions.core.terms import AnimalClass, Fuel, ThroughputType
from emissions.core.units import Unit
from emissions.forms.base import ReportForm, comment_field, with_blank
from emissions.forms.manure import ManureQuestion, bmp_field
from emissions.forms.marks import show_mark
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
        self.marks = unconfirmed_figures(workspace.report, workspace.data)
        super().__init__(workspace, *args, **kwargs)

    def show_mark(self, name: str, part: str) -> None:
        if name in self.fields:
            show_mark(self.fields[name], self.marks, [figure_key(self.result.reference, part)])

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

    sector = forms.ChoiceField(label=Message("Sector"), required=False)
    industry = forms.ChoiceField(label=Message("Industry"), required=False)
    operation = forms.ChoiceField(label=Message("Operation"), required=False)
    activity = forms.ChoiceField(
        label=Message("Process or activity code"),
        error_messages={"required": Message("Choose an activity.")},
    )
    name = forms.CharField(label=Message("Process name (optional)"), max_length=120, required=False)
    rules = forms.CharField(
        label=Message("Rule numbers"),
        help_text=Message(
            "Separate several with commas. Leave blank for the activity's usual rule."
        ),
        max_length=120,
        required=False,
    )
    upset = forms.ChoiceField(
        label=Message("Routine or upset?"),
        choices=[
            ("routine", Message("Routine operation")),
            ("upset", Message("A breakdown, spill or other upset")),
        ],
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
            self._offer(step, with_blank(((name, Message(name)) for name in names), Message("Any")))
            if self.initial.get(step) in names:
                listed = [a for a in listed if a.path[depth] == self.initial[step]]
        groups = defaultdict(list)
        for activity in listed:
            groups[joined(" > ", activity.headings[1:3])].append((activity.code, str(activity)))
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
            self.add_error(
                None, Message("A source can have at most {most} processes.", most=MAX_PROCESSES)
            )
        self.dropped = self._switched()[1]
        if self.dropped and self.data.get("drop") != self.cleaned_data["activity"]:
            self.add_error(
                "activity", Message("Some of what you entered does not fit this activity.")
            )

    def changed(self) -> ProcessData:
        process, typed = self._switched()[0], self.cleaned_data
        rules = tuple(dict.fromkeys(filter(None, map(str.strip, re.split("[,;]", typed["rules"])))))
        if self.chosen and process.animal_class not in self.chosen.animal_classes:
            process = process.but(animal_class=None)
        had_no_manure = line_of(self.process, self.edition) in (None, FEED)
        if had_no_manure and process.activity != self.process.activity and not process.disposal:
            process = with_usual_practices(process, self.parent, self.workspace.data, self.edition)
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


class ThroughputForm(ProcessForm, forms.Form):
    manure: ManureQuestion | None = None

    amount = AmountField(label=Message("Annual throughput"), places=12)
    unit = forms.TypedChoiceField(
        label=Message("Unit"), choices=with_blank(Unit.choices()), coerce=Unit
    )
    type = forms.TypedChoiceField(
        label=Message("Throughput type"),
        choices=with_blank(ThroughputType.choices(), Message("Not stated")),
        coerce=ThroughputType,
        empty_value=None,
        required=False,
    )
    comment = comment_field(Message("Throughput comment (optional)"))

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
            self._ask_about_animals()
        if activity.is_livestock:
            self.fields["bmp"] = bmp_field(self, process.bmp)
        for name, part in (("amount", "throughput"), ("practice", "disposal"), ("bmp", "bmp")):
            self.show_mark(name, part)
        if len(activity.animal_classes) > 1:
            self.fields["animal_class"] = forms.TypedChoiceField(
                label=Message("Which animals?"),
                choices=with_blank(
                    ((c.value, c.label) for c in activity.animal_classes), Message("Not stated")
                ),
                coerce=AnimalClass,
                empty_value=None,
                initial=process.animal_class,
                required=False,
            )
        if activity.unit is None:
            self.fields["fuel"] = forms.TypedChoiceField(
                label=Message("Fuel burned"),
                choices=with_blank(Fuel.choices(), Message("None")),
                coerce=Fuel,
                empty_value=None,
                initial=process.fuel,
                required=False,
            )

    def cross_check(self) -> None:
        if self.manure:
            self.manure.check()
        activity, unit = self.result.activity, self.cleaned_data["unit"]
        if activity and unit not in (usable := self.edition.units_for(activity)):
            units = either(each.label for each in usable)
            self.add_error(
                "unit",
                Message(
                    "{activity} cannot be measured in {unit}. Use {units}.",
                    activity=str(activity),
                    unit=unit.label,
                    units=units,
                ),
            )
        elif any(
            (e.factor or 0) > MAX_QUANTITY
            for e in with_unit(self.process, unit, self.edition).pollutants
        ):
            self.add_error(
                "unit",
                Message(
                    "In this unit your own factor would pass {most}.", most=figure(MAX_QUANTITY)
                ),
            )

    @property
    def row_marks(self) -> list[tuple[str, Mark]]:
        """The pollutants whose own figures are unconfirmed."""
        keys = {figure_key(self.result.reference, e.key): e.key for e in self.result.emissions}
        return [(keys[key], mark) for key, mark in self.marks.items() if key in keys]

    @property
    def changes_unit_of_own_factors(self) -> bool:
        own = any(emission.has_own_factor for emission in self.result.emissions)
        return own and self.result.unit is not self.cleaned_data["unit"]

    def changed(self) -> ProcessData:
        typed, was = self.cleaned_data, self.process
        if typed["amount"] != was.throughput:
            was = was.but(age_bands={}, monthly_counts=(), flocks=())
        disposal = self.manure.disposal() if self.manure else {}
        return with_unit(was, typed["unit"], self.edition).but(
            throughput=typed["amount"],
            throughput_type=typed["type"],
            throughput_comment=typed["comment"],
            animal_class=typed.get("animal_class", was.animal_class),
            fuel=typed.get("fuel"),
            disposal=was.disposal if disposal is None else disposal,
            bmp=typed.get("bmp", False),
        )

    def save(self) -> int:
        if self.manure:
            self.manure.save_destination(self.workspace.data)
            if self.manure.disposal() is not None:
                self.manure.record_answer()
        return super().save()

    def _ask_about_animals(self) -> None:
        amount, basis = self.fields["amount"], basis_of(self.process)
        amount.help_text = (
            Message("Average of {basis}.", basis=basis)
            if basis
            else Message("The year's average head count.")
        )
        amount.widget.attrs["readonly"] = bool(basis)
        animals = AnimalClass(line_of(self.process, self.edition) or "")
        self.manure = ManureQuestion(self, animals.kind, prefix="")
        self.manure.ask(self.process.disposal)
