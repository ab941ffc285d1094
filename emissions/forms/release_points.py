"""Where an emission source's exhaust comes out."""

from decimal import Decimal
from typing import Any

from crispy_forms.layout import Fieldset
from django import forms
from django.utils.translation import gettext_lazy as _

from aer.fields import AmountField, NumberField, degrees_field
from aer.layouts import form_helper, side_by_side
from emissions.core.release_points import ReleaseKind, ReleasePointData, release_problems
from emissions.core.report import SourceData
from emissions.forms.base import ReportForm
from emissions.workspace import Workspace


class ReleasePointForm(ReportForm, forms.Form):
    kind = forms.ChoiceField(
        label=_("Where do its emissions come out?"),
        help_text=_(
            "The district passes this on to EPA. It does not change your pounds or your fee."
        ),
        choices=[*ReleaseKind.choices(), ("", _("Not known: save no release point"))],
        widget=forms.RadioSelect,
        required=False,
    )
    height_ft = AmountField(label=_("Height above the ground, feet"), required=False)
    diameter_ft = NumberField(
        label=_("Inside diameter, feet"), help_text=_("Six inches is 0.5."), required=False
    )
    temperature_f = NumberField(
        label=_("Exhaust temperature, °F"), least=Decimal(-30), required=False
    )
    flow_acfm = AmountField(
        label=_("Exhaust flow, actual cubic feet a minute"),
        help_text=_("The maker's data sheet gives the temperature and flow."),
        required=False,
    )
    latitude = degrees_field(90)
    longitude = degrees_field(180, _("Negative in the United States."))

    helper = form_helper(
        "seen",
        "kind",
        "height_ft",
        Fieldset(_("For a stack or vent"), "diameter_ft", "temperature_f", "flow_acfm"),
        Fieldset(
            _("Its place, if that is not the facility's (optional)"),
            side_by_side("latitude", "longitude"),
        ),
    )

    def __init__(self, workspace: Workspace, *args: Any, source: SourceData) -> None:
        self.source, saved = source, source.release_point
        initial = dict(saved) | {"kind": saved.kind.value} if saved else {}
        super().__init__(workspace, *args, initial=initial)

    def cross_check(self) -> None:
        typed = dict(self.cleaned_data)
        if typed["kind"]:
            for name, problem in release_problems(typed):
                self.add_error(name, problem)
        elif not self.source.release_point and any(typed.values()):
            self.add_error("kind", _("Choose where the emissions come out."))

    def save(self) -> None:
        typed = self.cleaned_data
        point = ReleasePointData(**typed).model_dump(mode="json") if typed["kind"] else None
        sources = self.workspace.report.sources
        sources.filter(number=self.source.number or 0).update(release_point=point)
