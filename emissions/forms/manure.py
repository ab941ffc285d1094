"""The questions about manure that the worksheet and a process's page both ask."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django import forms
from django.forms.boundfield import BoundField

from aer.core.decimals import HUNDRED, figure, percent, total
from aer.core.messages import Message, joined
from aer.fields import NumberField
from emissions.answers import is_manure_answered, manure_question, record_answers
from emissions.core.claims import is_large_manure_claim
from emissions.core.editions import NO_PRACTICE
from emissions.core.report import ManureEvidence, ReportData
from emissions.core.terms import AnimalKind
from emissions.forms.base import ReportForm
from emissions.forms.evidence import destination_field
from emissions.writing import save_manure_evidence

SPLIT = "split"
AS_ENTERED = ("varies", Message("It differs between my processes: leave them as they are"))


def yes_or_no(label: str, saved: bool | None, help_text: str = "") -> forms.TypedChoiceField:
    """Where the processes disagree, `saved` is None, and a third answer leaves them alone."""
    answers = {"no": False, "yes": True, AS_ENTERED[0]: None}
    return forms.TypedChoiceField(
        label=label,
        help_text=help_text,
        choices=[
            ("no", Message("No")),
            ("yes", Message("Yes")),
            *([AS_ENTERED] if saved is None else []),
        ],
        initial=next(answer for answer, value in answers.items() if value is saved),
        coerce=answers.get,
        widget=forms.RadioSelect,
    )


@dataclass(frozen=True)
class ManureQuestion:
    """Where one kind of animal's manure goes. Its fields' names start with `prefix`."""

    form: ReportForm
    kind: AnimalKind
    prefix: str

    def ask(self, saved: Mapping[str, Decimal] | None) -> None:
        """`saved` is None where the processes differ. Nothing is chosen until the farm chooses."""
        workspace, fields = self.form.workspace, self.form.fields
        practices = workspace.current.edition.practices
        is_split = saved is not None and len(saved) > 1
        only = AS_ENTERED[0] if saved is None else next(iter(saved), NO_PRACTICE)
        is_open = saved == {} and not is_manure_answered(
            workspace.report, workspace.data, self.kind
        )
        fields[f"{self.prefix}practice"] = PracticeField(
            label=Message("Where does the {manure} go?", manure=self.kind.manure),
            help_text=Message("Not answered yet, so nothing is taken off.") if is_open else "",
            choices=[
                *((p.key, _with_control(p.title, p.control)) for p in practices),
                (SPLIT, Message("Split between several of these")),
                *([AS_ENTERED] if saved is None else []),
            ],
            initial=None if is_open else SPLIT if is_split else only,
            required=False,
        )
        for practice in practices:
            fields[f"{self.prefix}share_{practice.key}"] = ShareField(
                label=joined(", ", (practice.title, "%")),
                initial=saved.get(practice.key) if saved and is_split else None,
            )
        fields[f"{self.prefix}destination"] = destination_field(
            Message("Who took the {manure}?", manure=self.kind.manure), self.evidence.destination
        )

    @property
    def practice(self) -> BoundField:
        return self.form[f"{self.prefix}practice"]

    @property
    def destination(self) -> BoundField:
        return self.form[f"{self.prefix}destination"]

    @property
    def shares(self) -> list[BoundField]:
        practices = self.form.workspace.current.edition.practices
        return [self.form[f"{self.prefix}share_{practice.key}"] for practice in practices]

    @property
    def evidence(self) -> ManureEvidence:
        return self.form.workspace.data.evidence_for(self.kind)

    @property
    def needing_evidence(self) -> list[str]:
        """The answers after which the page asks who took the manure."""
        edition = self.form.workspace.current.edition
        keys = (practice.key for practice in edition.practices)
        large = (key for key in keys if is_large_manure_claim({key: HUNDRED}, edition))
        return [*large, SPLIT, AS_ENTERED[0]]

    def check(self) -> None:
        is_split = self.form.cleaned_data[self.practice.name] == SPLIT
        if is_split and (added := total((self.disposal() or {}).values())) != HUNDRED:
            message = Message("The shares add up to {added}%. Make them 100%.", added=figure(added))
            self.form.add_error(self.practice.name, message)

    def disposal(self) -> dict[str, Decimal] | None:
        """None leaves the processes as they are."""
        typed = self.form.cleaned_data
        choice = typed[self.practice.name]
        if choice == SPLIT:
            return {
                field.name.removeprefix(f"{self.prefix}share_"): typed[field.name]
                for field in self.shares
                if typed[field.name]
            }
        if choice in ("", AS_ENTERED[0]):
            return None
        return {} if choice == NO_PRACTICE else {choice: HUNDRED}

    def record_answer(self) -> None:
        record_answers(self.form.workspace.report, {manure_question(self.kind): True})

    def save_destination(self, data: ReportData) -> ReportData:
        name = self.destination.name
        typed = self.form.cleaned_data[name]
        if name not in self.form.data or typed == self.evidence.destination:
            return data
        data = data.with_evidence(self.kind, self.evidence.but(destination=typed))
        save_manure_evidence(self.form.workspace.report, data)
        return data


def bmp_field(form: ReportForm, saved: bool | None) -> forms.TypedChoiceField:
    bmp = form.workspace.current.edition.bmp
    return yes_or_no(
        Message("Do you follow best management practices for dust?"),
        saved,
        Message(
            "{bmp}. They take {control} off particulate matter.",
            bmp=bmp.title,
            control=percent(bmp.control),
        ),
    )


class PracticeField(forms.ChoiceField):
    widget = forms.RadioSelect

    def valid_value(self, value: Any) -> bool:
        """Leaving the processes alone is always an answer, offered or not."""
        return value == AS_ENTERED[0] or super().valid_value(value)


class ShareField(NumberField):
    def __init__(self, label: str, initial: Decimal | None) -> None:
        super().__init__(label=label, initial=initial, most=HUNDRED, places=12, required=False)

    def to_python(self, value: str | None) -> Decimal | None:
        return super().to_python(value and value.strip().removesuffix("%"))


def _with_control(name: str, control: Decimal) -> str:
    return (
        Message("{name} ({control} less VOC and ammonia)", name=name, control=percent(control))
        if control
        else name
    )
