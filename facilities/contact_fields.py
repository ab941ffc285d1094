"""Phone numbers, ZIP codes, counties and coordinates, for every form that asks for one."""

import re
from typing import Any

import phonenumbers
from django import forms
from django.core.exceptions import ValidationError
from localflavor.us.forms import USZipCodeField
from localflavor.us.us_states import STATES_NORMALIZED

from aer.core.messages import Message
from aer.core.places import place_problems
from facilities.counties import county_codes, county_name


class ContactField(forms.CharField):
    """Refuses what cannot be right, unless it is what was `saved` already.

    Files and earlier releases stored such values. One is pointed out, and blocks no other change.
    """

    problem = ""
    saved = ""

    def is_plausible(self, value: str) -> bool:
        raise NotImplementedError

    def keep(self, saved: str | None) -> None:
        self.saved = (saved or "").strip()
        if self.saved and not self.is_plausible(self.saved):
            self.help_text = Message(
                "What is saved here does not look right. {problem}", problem=self.problem
            )

    def run_validators(self, value: str) -> None:
        super().run_validators(value)
        if value and value != self.saved and not self.is_plausible(value):
            raise ValidationError(self.problem)


class PhoneField(ContactField):
    """Stored as typed. It may lack its area code, be foreign, or have a note such as `(cell)`."""

    widget = forms.TelInput
    problem = Message("Enter a phone number, like 951-555-0100.")

    def is_plausible(self, value: str) -> bool:
        try:
            if phonenumbers.is_possible_number(phonenumbers.parse(value, "US")):
                return True
        except phonenumbers.NumberParseException:
            pass
        return phonenumbers.PhoneNumberMatcher(
            value, "US", phonenumbers.Leniency.POSSIBLE
        ).has_next()


class ExtensionField(ContactField):
    problem = Message("Enter the extension in digits, like 104.")

    def is_plausible(self, value: str) -> bool:
        return bool(re.fullmatch(r"(?i)(x|ext\.?|#)? ?[0-9]+", value))


class ZipCodeField(ContactField):
    problem = Message("Enter a ZIP code of five digits, like 92501, or of nine, like 92501-1234.")

    def to_python(self, value: Any) -> str:
        typed = super().to_python(value) or ""
        nine_digits = re.fullmatch(r"([0-9]{5})\W*([0-9]{4})", typed)
        return "-".join(nine_digits.groups()) if nine_digits and typed != self.saved else typed

    def is_plausible(self, value: str) -> bool:
        return value.isascii() and bool(USZipCodeField().regex.match(value))


class StateField(ContactField):
    problem = Message("Enter a state, like CA.")

    def is_plausible(self, value: str) -> bool:
        return " ".join(value.lower().replace(".", "").split()) in STATES_NORMALIZED


class CountyField(ContactField):
    """A list to choose from, which also takes any spelling of a name that is on it."""

    problem = Message("Choose a county from the list.")

    def __init__(self, **kwargs: Any) -> None:
        choices = [("", Message("Choose one")), *((name, name) for name in county_codes())]
        kwargs["widget"] = CountySelect(choices=choices)
        super().__init__(**kwargs)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {}

    def keep(self, saved: str | None) -> None:
        super().keep(county_name(saved or ""))
        if self.saved and not self.is_plausible(self.saved):
            self.widget.choices = [*self.widget.choices, (self.saved, self.saved)]

    def to_python(self, value: Any) -> str:
        return county_name(super().to_python(value) or "")

    def has_changed(self, initial: Any, data: Any) -> bool:
        return self.to_python(initial) != self.to_python(data)

    def is_plausible(self, value: str) -> bool:
        return value in county_codes()


class CountySelect(forms.Select):
    def format_value(self, value: Any) -> Any:
        return super().format_value(county_name(value or ""))


PROFILE_FIELD_CLASSES: dict[str, type[forms.Field]] = {
    "county": CountyField,
    "zip_code": ZipCodeField,
    "mailing_state": StateField,
    "mailing_zip_code": ZipCodeField,
    "contact_phone": PhoneField,
    "contact_extension": ExtensionField,
    "contact_fax": PhoneField,
}


def keep_saved_values(form: forms.BaseForm) -> None:
    """Call once the form has its fields and initial values."""
    for name, field in form.fields.items():
        if isinstance(field, ContactField):
            field.keep(form.get_initial_for_field(field, name))


def refuse_wrong_place(form: forms.BaseForm) -> None:
    """Call while it is cleaned. A coordinate that was saved already blocks no other change."""
    typed = form.cleaned_data
    for name, problem in place_problems(typed.get("latitude"), typed.get("longitude")).items():
        if typed[name] != form.initial.get(name):
            form.add_error(name, problem)
