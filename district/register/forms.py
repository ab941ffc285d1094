from typing import Any

from django import forms

from aer.fields import DateInput
from emissions.models import ReportingYear
from facilities.contact_fields import PROFILE_FIELD_CLASSES
from facilities.forms import REAL_DAY, ReasonForm
from facilities.models import Facility

BUYERS_DETAILS = ("owner", "name", "contact_name", "contact_phone", "contact_email")


def day_field(label: str, help_text: str = "") -> forms.DateField:
    return forms.DateField(label=label, help_text=help_text, widget=DateInput, validators=REAL_DAY)


def either(label: str, yes: str, no: str, initial: bool) -> forms.TypedChoiceField:
    return forms.TypedChoiceField(
        label=label,
        choices=sorted([("yes", yes), ("no", no)], key=lambda c: (c[0] == "yes") != initial),
        coerce=lambda answer: answer == "yes",
        initial="yes" if initial else "no",
        widget=forms.RadioSelect,
    )


class RulingForm(ReasonForm):
    year = forms.ModelChoiceField(ReportingYear.objects.all(), empty_label=None)
    is_exempt = either(
        "For that year it",
        "Is exempt: it gets no reminder, and is not counted as late",
        "Must file, even if it is under the threshold or closed",
        initial=True,
    )
    field_order = ["year", "is_exempt", "reason"]


class ClosingForm(ReasonForm):
    closed_on = day_field("The day it closed")
    field_order = ["closed_on", "reason"]


class SaleDateForm(ReasonForm):
    sold_on = day_field("The day of the sale", "The buyer's first day.")
    seller_files = either(
        "Who files for the year of the sale?",
        "The seller, for the whole year",
        "The buyer, for the whole year",
        initial=False,
    )
    field_order = ["sold_on", "seller_files", "reason"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["reason"].help_text = "The seller's people can read it. The buyer's cannot."


class SaleForm(SaleDateForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        labels = {
            "name": "The facility's name under its buyer",
            "owner": "The buyer",
            "contact_name": "The buyer's contact person (optional)",
            "contact_phone": "Their phone (optional)",
            "contact_email": "Their email (optional)",
        }
        self.fields |= forms.fields_for_model(
            Facility, list(BUYERS_DETAILS), labels=labels, field_classes=PROFILE_FIELD_CLASSES
        )
        self.fields["owner"].required = True
        self.order_fields(["sold_on", *BUYERS_DETAILS, "seller_files", "reason"])

    @property
    def buyers_details(self) -> dict[str, str]:
        return {name: self.cleaned_data[name] for name in BUYERS_DETAILS}
