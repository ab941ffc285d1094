"""The questions about manure that the worksheet and a process's page both ask."""

from collections.abc import Mapping
from decimal import Decimal

from django import forms
from django.forms.boundfield import BoundField

from aer.core.decimals import HUNDRED, figure, percent, total
from aer.fields import NumberField
from emissions.core.editions import NO_PRACTICE
from emissions.forms.base import ReportForm

SPLIT = "split"
AS_ENTERED = ("varies", "It differs between my processes: leave them as they are")


def yes_or_no(label: str, saved: bool | None, help_text: str = "") -> forms.TypedChoiceField:
    """Where the processes disagree, `saved` is None, and a third answer leaves them alone."""
    answers = {"no": False, "yes": True, AS_ENTERED[0]: None}
    return forms.TypedChoiceField(
        label=label,
        help_text=help_text,
        choices=[("no", "No"), ("yes", "Yes"), *([AS_ENTERED] if saved is None else [])],
        initial=next(answer for answer, value in answers.items() if value is saved),
        coerce=answers.get,
        widget=forms.RadioSelect,
    )


class ManureQuestions(ReportForm):
    def ask_about_manure(self, saved: Mapping[str, Decimal] | None) -> None:
        edition = self.workspace.current.edition
        choices = [
            (
                p.key,
                f"{p.name} ({percent(p.control)} less VOC and ammonia)" if p.control else p.name,
            )
            for p in edition.practices
        ]
        choices.append((SPLIT, "Split between several of these"))
        if saved is None:
            choices.append(AS_ENTERED)
        is_split = saved is not None and len(saved) > 1
        only = AS_ENTERED[0] if saved is None else next(iter(saved), NO_PRACTICE)
        self.fields["practice"] = forms.ChoiceField(
            label="Where does the manure go?",
            choices=choices,
            initial=SPLIT if is_split else only,
            widget=forms.RadioSelect,
            error_messages={"required": "Choose where the manure goes."},
        )
        for practice in edition.practices:
            self.fields[f"share_{practice.key}"] = ShareField(
                label=f"{practice.name}, %",
                initial=saved.get(practice.key) if saved and is_split else None,
            )

    def ask_about_bmp(self, saved: bool | None) -> None:
        bmp = self.workspace.current.edition.bmp
        self.fields["bmp"] = yes_or_no(
            "Do you follow best management practices for dust?",
            saved,
            f"{bmp.name}. They take {percent(bmp.control)} off particulate matter.",
        )

    @property
    def share_fields(self) -> list[BoundField]:
        return [field for field in self if field.name.startswith("share_")]

    def check_shares(self) -> None:
        if self.cleaned_data.get("practice") == SPLIT:
            added = total((self.disposal() or {}).values())
            if added != HUNDRED:
                self.add_error(
                    "practice", f"The shares add up to {figure(added)}%. Make them 100%."
                )

    def disposal(self) -> dict[str, Decimal] | None:
        choice = self.cleaned_data["practice"]
        if choice == SPLIT:
            shares = {
                f.name.removeprefix("share_"): self.cleaned_data[f.name] for f in self.share_fields
            }
            return {key: share for key, share in shares.items() if share}
        return (
            None if choice == AS_ENTERED[0] else {} if choice == NO_PRACTICE else {choice: HUNDRED}
        )


class ShareField(NumberField):
    def __init__(self, label: str, initial: Decimal | None) -> None:
        super().__init__(label=label, initial=initial, most=HUNDRED, places=12, required=False)

    def to_python(self, value: str | None) -> Decimal | None:
        return super().to_python(value and value.strip().removesuffix("%"))
