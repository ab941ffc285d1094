"""What every form that edits a report shares."""

from collections.abc import Iterable
from hashlib import blake2b
from typing import Any

from django import forms
from django.forms.boundfield import BoundField

from aer.core.documents import printable
from aer.core.messages import Message, joined
from emissions.workspace import Workspace

CHANGED_MEANWHILE = Message(
    "Someone changed this, here or in another tab, after you opened it, so nothing was "
    "saved. Save again to replace their entries with yours, or open the page afresh to keep "
    "theirs."
)


class ReportForm(forms.BaseForm):
    """Read-only for those who may not edit, and never overwrites an edit that it has not shown.

    The hidden `seen` field holds a fingerprint of each value as it was when the page was made.
    """

    has_conflict = False

    def __init__(self, workspace: Workspace, *args: Any, **kwargs: Any) -> None:
        self.workspace = workspace
        super().__init__(*args, **kwargs)
        self.set_up()
        if not (workspace.can_edit or self.is_bound):
            for field in self.fields.values():
                field.disabled = True
        self._saved = {name: _fingerprint(self[name]) for name in self.fields}
        self.fields["seen"] = forms.CharField(
            required=False,
            widget=forms.HiddenInput,
            initial=" ".join(f"{name}={mark}" for name, mark in self._saved.items()),
        )

    def set_up(self) -> None:
        """Add the fields and initial values that depend on the report."""

    def clean(self) -> dict[str, Any]:
        seen = dict(pair.partition("=")[::2] for pair in self.cleaned_data.pop("seen", "").split())
        for name, value in self.cleaned_data.items():
            if type(value) is str:
                self.cleaned_data[name] = printable(value)
        changed_by_others = {name for name in seen if seen[name] != self._saved.get(name)}
        if clashes := [name for name in self.changed_data if name in changed_by_others]:
            self._report_conflict(clashes)
        elif not self.errors:
            self.cross_check()
        return self.cleaned_data

    def cross_check(self) -> None:
        """Check the fields against each other, once each is valid by itself."""

    def _report_conflict(self, names: Iterable[str]) -> None:
        self.has_conflict = True
        self.add_error(None, CHANGED_MEANWHILE)
        for name in names:
            value = _in_words(self[name])
            self.add_error(name, Message("Now saved as: {value}", value=value))
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data[self.add_prefix("seen")] = self.fields["seen"].initial


def _fingerprint(field: BoundField) -> str:
    shown = field.field.prepare_value(field.initial)
    return blake2b(str(shown or "").encode(), digest_size=6).hexdigest()


def _in_words(field: BoundField) -> str:
    value = field.field.prepare_value(field.initial)
    if isinstance(field.field, forms.BooleanField):
        return Message("checked") if value else Message("not checked")
    labels = dict(getattr(field.field, "choices", ()))
    values = value if isinstance(value, list) else [value]
    return joined(", ", (labels.get(each, each) for each in values if each)) or Message("blank")


def with_blank(choices: Iterable[Any], label: str = Message("Choose one")) -> list[Any]:
    return [("", label), *choices]


def yes_no_field(label: str, help_text: str = "", *, required_message: str) -> forms.ChoiceField:
    """Cleans to "yes" or "no". Neither is chosen until someone answers."""
    return forms.ChoiceField(
        label=label,
        help_text=help_text,
        choices=[("yes", Message("Yes")), ("no", Message("No"))],
        widget=forms.RadioSelect,
        error_messages={"required": required_message},
    )


def comment_field(
    label: str = Message("Comment (optional)"), help_text: str = ""
) -> forms.CharField:
    return forms.CharField(
        label=label, help_text=help_text, required=False, max_length=2000, widget=forms.Textarea
    )
