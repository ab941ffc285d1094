"""Explaining warnings: in the district's validation step, and while checking one's answers."""

from typing import Any

from django import forms
from django.forms.boundfield import BoundField
from django.utils.functional import cached_property

from aer.core.messages import Message, joined
from emissions.answer_sheet import AnswerSheet, answer_sheet
from emissions.answer_sheet.rows import Answer
from emissions.answers import confirm_figures
from emissions.core.checks import Finding
from emissions.entry_rules import LONGEST_EXPLANATION
from emissions.forms.base import ReportForm

MOST_CHARACTERS = LONGEST_EXPLANATION


class ExplanationsForm(ReportForm, forms.Form):
    """A box for each warning, named by the warning's key."""

    label = Message("Your explanation, for the reviewer")

    def set_up(self) -> None:
        self.initial = dict(self.workspace.data.explanations)
        self.data = self.data.copy()  # type: ignore[attr-defined]
        for warning in self.workspace.warnings:
            saved = self.initial.get(warning.key, "")
            self.fields[warning.key] = forms.CharField(
                label=self.label,
                required=False,
                # A report file may have brought a longer one.
                max_length=MOST_CHARACTERS if len(saved) <= MOST_CHARACTERS else None,
                widget=forms.Textarea,
            )
            # A warning that arose after the page was made has no box on it, so its answer stays.
            self.data.setdefault(self.add_prefix(warning.key), saved)

    @property
    def warnings(self) -> list[tuple[Finding, BoundField]]:
        return [(warning, self[warning.key]) for warning in self.workspace.warnings]

    def explanations(self) -> dict[str, str]:
        """All that the report is to keep. Those for warnings that have gone are dropped."""
        keys = (warning.key for warning in self.workspace.warnings)
        return {key: self.cleaned_data[key] for key in keys if self.cleaned_data[key]}


class ValidationForm(ExplanationsForm):
    abbreviated = forms.BooleanField(
        label=Message("File this as an abbreviated report"),
        help_text=Message(
            "The menu shortens to four steps, and the report is marked as abbreviated."
        ),
        required=False,
    )

    def set_up(self) -> None:
        super().set_up()
        data = self.workspace.data
        self.initial = {**self.initial, "abbreviated": data.abbreviated}
        if self.workspace.current.rows_off_default and not data.abbreviated:
            del self.fields["abbreviated"]

    def save(self) -> None:
        report = self.workspace.report
        report.abbreviated = self.cleaned_data.get("abbreviated", False)
        report.explanations = self.explanations()
        report.save(update_fields=["abbreviated", "explanations"])


class TokensField(forms.MultipleChoiceField):
    """Each ticked box sends one or more tokens. One that matches no row confirms nothing."""

    def to_python(self, value: Any) -> list[str]:
        return " ".join(super().to_python(value) or ()).split()

    def valid_value(self, value: str) -> bool:
        return True


class CheckForm(ExplanationsForm):
    """What is typed among the answers: explanations, and ticks that confirm copied figures.

    `filing/answers.html` shows it. With `must_confirm`, no copied figure may be left unticked.
    """

    prefix = "check"
    label = Message("Your explanation")
    confirmed = TokensField(label=Message("Copied answers"), required=False)

    def __init__(self, *args: Any, must_confirm: bool = False, **kwargs: Any) -> None:
        self.must_confirm = must_confirm
        super().__init__(*args, **kwargs)

    def set_up(self) -> None:
        super().set_up()
        for warning in self.workspace.warnings:
            # The warning's own words are what tell one box from the next.
            words = f"id_{self.add_prefix(warning.key)}_helptext"
            self.fields[warning.key].widget.attrs["aria-describedby"] = words

    @cached_property
    def sheet(self) -> AnswerSheet:
        return answer_sheet(self.workspace)

    @property
    def all_tokens(self) -> str:
        """The value of the one box that confirms every marked answer on the page."""
        return " ".join(answer.token for answer in self.sheet.unconfirmed)

    @cached_property
    def ticked(self) -> list[Answer]:
        tokens = set(self.cleaned_data.get("confirmed", ())) if self.is_bound else set()
        return [each for each in self.sheet.unconfirmed if each.token in tokens] if tokens else []

    @property
    def has_anything_to_save(self) -> bool:
        return bool(self.workspace.warnings or self.sheet.unconfirmed)

    @property
    def changes_explanations(self) -> bool:
        return any(box.name in self.changed_data for _, box in self.warnings)

    def cross_check(self) -> None:
        if not (self.must_confirm and self.workspace.report.unconfirmed):
            return
        if left := [answer.label for answer in self.sheet.unconfirmed if answer not in self.ticked]:
            more = len(left) > 5 and Message("and {count} more", count=len(left) - 5)
            answers = joined(", ", (*left[:5], more))
            self.add_error("confirmed", Message("Confirm or change: {answers}.", answers=answers))

    def save(self) -> None:
        report = self.workspace.report
        if self.changes_explanations:
            report.explanations = self.explanations()
            report.save(update_fields=["explanations"])
        figures = [key for answer in self.ticked for key in answer.figures]
        confirm_figures(report, self.workspace.data, figures)
