"""The agency's details and settings."""

from collections.abc import Mapping
from typing import Any

from crispy_forms.layout import Fieldset
from django import forms
from django.db import transaction

from aer.core.decimals import ZERO
from aer.layouts import laid_out, side_by_side
from district.forms import ShownField, digest
from district.program.saving import save_changes, values_of
from facilities.models import Agency, LogEntry, User

AGENCY_FIELDS = (
    "name", "address", "phone", "email", "payment_instructions", "screening_threshold_tons",
    "screening_contact", "staff_need_second_factor",
)  # fmt: skip


class AgencyForm(forms.ModelForm[Agency]):
    shown = ShownField(required=False)
    helper = laid_out(
        Fieldset("How farms reach you", "name", "address", side_by_side("phone", "email")),
        Fieldset("Payments", "payment_instructions"),
        Fieldset("Permit screening", "screening_threshold_tons", "screening_contact"),
        Fieldset("Signing in", "staff_need_second_factor"),
        "shown",
    )

    class Meta:
        model = Agency
        fields = AGENCY_FIELDS
        help_texts = {
            "name": "It heads every page, form and mail.",
            "staff_need_second_factor": "Staff who have none, you included, set one up next.",
        }

    def __init__(self, data: Any) -> None:
        agency = Agency.current()
        shown = digest(values_of(agency, AGENCY_FIELDS))
        super().__init__(data, instance=agency, initial={"shown": shown})

    def clean_screening_threshold_tons(self) -> Any:
        if self.cleaned_data["screening_threshold_tons"] == ZERO:
            raise forms.ValidationError("Enter more than zero, or leave it blank.")
        return self.cleaned_data["screening_threshold_tons"]


@transaction.atomic
def change_agency(values: Mapping[str, Any], shown: str, user: User) -> None:
    Agency.objects.bulk_create([Agency(pk=1)], ignore_conflicts=True)
    agency = Agency.objects.select_for_update().get()
    if changes := save_changes(agency, AGENCY_FIELDS, values, shown):
        LogEntry.objects.create(user=user, text=f"Changed the agency's details: {changes}")
