"""Steps 4 and 6: an emission source's profile, and an additional toxic substance."""

from crispy_forms.layout import Fieldset
from django import forms
from django.utils.translation import gettext_lazy as _

from aer.core.messages import Message
from aer.fields import AmountField
from aer.layouts import form_helper, side_by_side
from emissions.answers import drop_marks, unconfirmed_figures
from emissions.core.figures import figure_key
from emissions.core.report import MAX_SOURCES
from emissions.core.terms import EQUIPMENT_TYPES, Category
from emissions.entry_rules import equipment_type_problem, substance_problem
from emissions.forms.base import ReportForm, with_blank
from emissions.forms.marks import show_mark
from emissions.models import EmissionSource, Substance
from emissions.reading import SOURCE_FIELDS, SUBSTANCE_FIELDS


class SourceForm(ReportForm, forms.ModelForm[EmissionSource]):
    category = forms.ChoiceField(
        label=Message("Category"), choices=Category.choices(), widget=forms.RadioSelect
    )
    equipment_type = forms.ChoiceField(label=Message("Equipment type (optional)"), required=False)

    helper = form_helper(
        "seen",
        "name",
        "category",
        "equipment_type",
        Fieldset(
            _("Permit"),
            "permitted",
            side_by_side("application_number", "permit_number", "device_id"),
            "perp",
        ),
        Fieldset(
            _("More about it (optional)"),
            "status",
            "group",
            "description",
            side_by_side("capacity", "capacity_unit"),
            "comment",
        ),
    )

    class Meta:
        model = EmissionSource
        fields = [name for name in SOURCE_FIELDS if name not in ("number", "release_point")]
        field_classes = {"capacity": AmountField}
        labels = {
            "name": Message("Name"),
            "group": Message("Group name"),
            "description": Message("Equipment description"),
            "application_number": Message("Application number"),
            "permit_number": Message("Permit number"),
            "device_id": Message("Permit device ID"),
            "status": Message("Operating status"),
            "capacity": Message("Design capacity"),
            "capacity_unit": Message("Capacity unit"),
            "comment": Message("Comment"),
            "permitted": Message("The district has issued a permit for it"),
            "perp": Message("It is in the state's Portable Equipment Registration Program (PERP)"),
        }
        help_texts = {
            "name": Message("Whatever you call it, such as Dairy herd or North well pump."),
            "group": Message("To sort related sources together."),
            "capacity_unit": Message("Such as hp or gallons."),
        }

    def set_up(self) -> None:
        groups = [
            (c.label, [(kind, kind) for kind in kinds]) for c, kinds in EQUIPMENT_TYPES.items()
        ]
        saved = self.instance.equipment_type
        if saved and not any(saved in kinds for kinds in EQUIPMENT_TYPES.values()):
            groups.append((Message("From your file"), [(saved, saved)]))
        self.fields["equipment_type"].choices = with_blank(groups)  # type: ignore[attr-defined]

    def cross_check(self) -> None:
        kind, category = self.cleaned_data["equipment_type"], self.cleaned_data["category"]
        if problem := equipment_type_problem(kind, category):
            self.add_error("equipment_type", problem)
        if not self.instance.pk and len(self.workspace.data.sources) >= MAX_SOURCES:
            self.add_error(
                None,
                Message("A report can have at most {most} emission sources.", most=MAX_SOURCES),
            )

    def save(self, commit: bool = True) -> EmissionSource:
        if not self.instance.pk:
            numbers = [source.number or 0 for source in self.workspace.data.sources]
            self.instance.report = self.workspace.report
            self.instance.number = max(numbers, default=0) + 1
        return super().save(commit)


class SubstanceForm(ReportForm, forms.ModelForm[Substance]):
    helper = form_helper("seen", "name", "cas", side_by_side("produced_lb", "used_lb"), "comment")

    class Meta:
        model = Substance
        fields = SUBSTANCE_FIELDS
        field_classes = {"produced_lb": AmountField, "used_lb": AmountField}
        labels = {
            "name": Message("Substance"),
            "produced_lb": Message("Pounds produced"),
            "used_lb": Message("Pounds used"),
            "cas": Message("CAS number (optional)"),
            "comment": Message("Comment (optional)"),
        }

    def set_up(self) -> None:
        self.figure_key = figure_key("substance", self.instance.name)
        marks = unconfirmed_figures(self.workspace.report, self.workspace.data)
        show_mark(self.fields["name"], marks, [self.figure_key])

    def cross_check(self) -> None:
        typed = self.cleaned_data
        if problem := substance_problem(typed["produced_lb"], typed["used_lb"]):
            self.add_error("used_lb", problem)

    def save(self, commit: bool = True) -> Substance:
        self.instance.report = self.workspace.report
        if set(self.changed_data) - {"seen"}:
            drop_marks(self.workspace.report, {self.figure_key})
        return super().save(commit)
