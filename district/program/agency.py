"""The agency's details and settings."""

from collections.abc import Mapping
from typing import Any

from crispy_forms.layout import Fieldset
from django import forms
from django.db import transaction

from aer.core.decimals import ONE, ZERO, figure
from aer.fields import AmountField
from aer.layouts import form_helper, side_by_side
from aer.locks import lock_row
from district.forms import ShownField, digest
from district.program.saving import save_changes, values_of
from facilities.contact_fields import PhoneField, keep_saved_values
from facilities.models import Agency, LogEntry, User
from screening.core.factors import Livestock, large_facilities

PERMIT_COUNTS = tuple(f"permit_{livestock}" for livestock in Livestock)
IN_SPANISH = ("payment_instructions_es", "screening_contact_es")
AGENCY_FIELDS = (
    "name", "address", "phone", "email", "payment_instructions", "payment_url",
    "refunds_need_administrator", "screening_threshold_tons", "screening_contact",
    "ozone_nonattainment", *PERMIT_COUNTS, "staff_need_second_factor", "public_lookup", *IN_SPANISH,
)  # fmt: skip
# A post may leave these out, and they then stay as they are.
KEPT_UNLESS_SENT = (
    "public_lookup", *IN_SPANISH,
    "payment_url", "refunds_need_administrator", "ozone_nonattainment", *PERMIT_COUNTS,
)  # fmt: skip


class AgencyPhoneField(PhoneField):
    """A public body may be reached by a short code, such as 311."""

    def is_plausible(self, value: str) -> bool:
        return (value.isdecimal() and len(value) <= 3) or super().is_plausible(value)


def _yes_or_no(label: str, yes: str, no: str) -> forms.NullBooleanField:
    """Not a checkbox, which a post cannot leave out without turning it off."""
    return forms.NullBooleanField(
        label=label, widget=forms.RadioSelect(choices=[(True, yes), (False, no)])
    )


class AgencyForm(forms.ModelForm[Agency]):
    shown = ShownField(required=False)
    payment_url = forms.URLField(
        label="Address of your payment site",
        help_text="Receipts link to it. Leave blank if farms cannot pay online.",
        max_length=300,
        required=False,
        assume_scheme="https",
    )
    refunds_need_administrator = _yes_or_no(
        "Who may record a refund?", "Only an administrator", "Any member of staff"
    )
    ozone_nonattainment = _yes_or_no(
        "Is the district in a federal ozone nonattainment area?", "Yes", "No"
    )
    public_lookup = _yes_or_no("May anyone look up farms' emissions on this site?", "Yes", "No")

    helper = form_helper(
        Fieldset("How farms reach you", "name", "address", side_by_side("phone", "email")),
        Fieldset(
            "Payments",
            "payment_instructions",
            "payment_instructions_es",
            "payment_url",
            "refunds_need_administrator",
        ),
        Fieldset(
            "Permit screening",
            "screening_threshold_tons",
            "screening_contact",
            "screening_contact_es",
        ),
        Fieldset(
            "Head counts that alone call for a permit",
            "ozone_nonattainment",
            side_by_side(*PERMIT_COUNTS[:2]),
            side_by_side(*PERMIT_COUNTS[2:]),
        ),
        Fieldset("Public lookup", "public_lookup"),
        Fieldset("Signing in", "staff_need_second_factor"),
        "shown",
    )

    class Meta:
        model = Agency
        fields = AGENCY_FIELDS
        field_classes = {"phone": AgencyPhoneField}
        help_texts = {
            "name": "It heads every page, form and mail.",
            "staff_need_second_factor": "Staff who have none, you included, set one up next.",
        }

    def __init__(self, data: Any) -> None:
        agency = Agency.current()
        shown = digest(values_of(agency, AGENCY_FIELDS))
        super().__init__(data, instance=agency, initial={"shown": shown})
        rule = large_facilities()
        for livestock in Livestock:
            counts = figure(rule.nonattainment[livestock]), figure(rule.elsewhere[livestock])
            self.fields[f"permit_{livestock}"] = AmountField(
                label=livestock.label,
                help_text="If blank: {} in such an area, {} elsewhere.".format(*counts),
                least=ONE,
                places=0,
                required=False,
            )
        self.fields["ozone_nonattainment"].help_text = (
            "Counts are for any one day. Those used for a blank are "
            f"{rule.citation.standing}: {rule.citation.source}."
        )
        self.fields["public_lookup"].help_text = (
            "It shows each accepted report's facility name, ID, city, county and emissions. "
            "It never shows head counts, throughputs, people, money or comments."
        )
        keep_saved_values(self)

    def clean_screening_threshold_tons(self) -> Any:
        if self.cleaned_data["screening_threshold_tons"] == ZERO:
            raise forms.ValidationError("Enter more than zero, or leave it blank.")
        return self.cleaned_data["screening_threshold_tons"]

    def clean(self) -> None:
        super().clean()
        for name in KEPT_UNLESS_SENT:
            is_choice = isinstance(self.fields[name], forms.NullBooleanField)
            if name not in self.data or (is_choice and self.cleaned_data[name] is None):
                del self.cleaned_data[name]


@transaction.atomic
def change_agency(values: Mapping[str, Any], shown: str, user: User) -> None:
    Agency.objects.bulk_create([Agency(pk=1)], ignore_conflicts=True)
    agency = lock_row(Agency.objects.all())
    values = {**values_of(agency, KEPT_UNLESS_SENT), **values}
    if changes := save_changes(agency, AGENCY_FIELDS, values, shown):
        LogEntry.objects.create(user=user, text=f"Changed the agency's details: {changes}")
