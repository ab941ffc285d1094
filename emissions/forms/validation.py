from django import forms
from django.forms.boundfield import BoundField

from emissions.core.checks import Finding
from emissions.forms.base import ReportForm, comment_field


class ValidationForm(ReportForm, forms.Form):
    """An explanation for each warning, and the choice of an abbreviated report."""

    abbreviated = forms.BooleanField(
        label="File this as an abbreviated report",
        help_text="The menu shortens to four steps, and the report is marked as abbreviated.",
        required=False,
    )

    def set_up(self) -> None:
        data = self.workspace.data
        self.initial = {"abbreviated": data.abbreviated, **data.explanations}
        if self.workspace.current.rows_off_default and not data.abbreviated:
            del self.fields["abbreviated"]
        for warning in self.workspace.warnings:
            self.fields[warning.key] = comment_field("Your explanation, for the reviewer")

    @property
    def warnings(self) -> list[tuple[Finding, BoundField]]:
        return [(warning, self[warning.key]) for warning in self.workspace.warnings]

    def save(self) -> None:
        report, typed = self.workspace.report, dict(self.cleaned_data)
        report.abbreviated = typed.pop("abbreviated", False)
        # A warning that arose after the page was made has no box on it, so its answer stays.
        sent = {key: text for key, text in typed.items() if key in self.data}
        report.explanations = {
            key: text for key in typed if (text := sent.get(key, report.explanations.get(key)))
        }
        report.save(update_fields=["abbreviated", "explanations"])
