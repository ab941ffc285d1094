from collections.abc import Sequence
from datetime import date
from typing import Any

from crispy_forms.layout import Fieldset
from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise

from aer.core.messages import Message, joined
from aer.fields import DateInput, degrees_field
from aer.layouts import form_helper, side_by_side
from facilities.contact_fields import PROFILE_FIELD_CLASSES, keep_saved_values, refuse_wrong_place
from facilities.enrollment import Enrollment
from facilities.models import Facility, Role, StaffRole
from facilities.undo_journal import LONGEST_REASON

REAL_DAY = [
    MinValueValidator(date(1900, 1, 1), _("Check the year.")),
    MaxValueValidator(date(2999, 1, 1), _("Check the year.")),
]
WHAT_EACH_ROLE_DOES = {
    Role.VIEWER: Message("reads reports and changes nothing"),
    Role.PREPARER: Message("fills in reports but cannot sign them"),
    Role.SIGNER: Message("fills in and signs reports, and decides who has access"),
    StaffRole.AUDITOR: "reads every report and account, and changes nothing",
    StaffRole.CASHIER: "reads them too, and records money, but does not review",
    StaffRole.REVIEWER: "reviews reports, records money and keeps the register",
    StaffRole.ADMINISTRATOR: "also sets years, rates and factors, and manages staff",
}


class RoleField(forms.ChoiceField):
    widget = forms.RadioSelect
    default_error_messages = {"required": _("Choose a role.")}

    def __init__(self, roles: Sequence[Role | StaffRole], **kwargs: Any) -> None:
        choices = [
            (role.value, joined(": ", [role.label, WHAT_EACH_ROLE_DOES[role]])) for role in roles
        ]
        super().__init__(choices=choices, **{"label": _("Role"), **kwargs})


class InvitationForm(forms.Form):
    email = forms.EmailField(label=_("Their email address"), max_length=254)

    def __init__(self, roles: Sequence[Role | StaffRole], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["role"] = RoleField(roles, initial=roles[0] if len(roles) == 1 else None)


class RoleForm(forms.Form):
    role = RoleField(list(Role))


class StaffRoleForm(forms.Form):
    role = RoleField(list(StaffRole))


class AccessRequestForm(forms.Form):
    role = RoleField(list(Role), label=_("What do you need to do?"))
    note = forms.CharField(
        label=_("How are you connected to the facility? (optional)"),
        help_text=_("A phone number helps whoever decides to check that it is you."),
        max_length=500,
        required=False,
        widget=forms.Textarea,
    )


class ReasonForm(forms.Form):
    reason = forms.CharField(
        help_text="It goes in the activity log, and by mail to the facility's signers.",
        max_length=LONGEST_REASON,
        error_messages={"required": "Give the reason."},
    )


class SearchForm(forms.Form):
    q = forms.CharField(label=_("Search"), max_length=100, required=False)

    def __init__(self, *args: Any, label: StrOrPromise = "", **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["q"].label = label or self.fields["q"].label

    def chosen(self, name: str = "q") -> Any:
        """A filter with an error is shown with it, and left out of the search."""
        self.is_valid()
        return self.cleaned_data.get(name) or ""


class FacilitySearchForm(SearchForm):
    enrollment = forms.ChoiceField(required=False, choices=[("", "Any"), *Enrollment.choices])
    signer = forms.ChoiceField(
        label="Authorized signer",
        required=False,
        choices=[("", "With or without"), ("yes", "Has one"), ("no", "Has none")],
    )
    entries = forms.ChoiceField(
        label="Show",
        required=False,
        choices=[
            ("", "Present owners"),
            ("closed", "Closed"),
            ("sold", "Former owners"),
            ("merged", "Merged duplicates"),
        ],
    )


class LogSearchForm(SearchForm):
    since = forms.DateField(
        label=pgettext_lazy("date", "From"), required=False, widget=DateInput, validators=REAL_DAY
    )
    until = forms.DateField(
        label=pgettext_lazy("date", "To"), required=False, widget=DateInput, validators=REAL_DAY
    )


class FacilityForm(forms.ModelForm):
    latitude = degrees_field(90)
    longitude = degrees_field(180, "Negative in the United States.")

    helper = form_helper(
        "name",
        side_by_side("district_id", "place_id"),
        side_by_side("owner", "naics"),
        Fieldset(
            "Where it is",
            "address",
            side_by_side("city", "zip_code", "county"),
            side_by_side("latitude", "longitude"),
        ),
        Fieldset("Whom to contact", "contact_name", side_by_side("contact_phone", "contact_email")),
        Fieldset(
            "Where to send mail",
            "mailing_address",
            side_by_side("mailing_city", "mailing_state", "mailing_zip_code"),
        ),
    )

    class Meta:
        model = Facility
        fields = [
            "name", "district_id", "place_id", "owner", "naics", "address", "city", "zip_code",
            "county", "latitude", "longitude", "contact_name", "contact_phone", "contact_email",
            "mailing_address", "mailing_city", "mailing_state", "mailing_zip_code",
        ]  # fmt: skip
        field_classes = PROFILE_FIELD_CLASSES

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        keep_saved_values(self)
        # Only fields changed on this page are saved, so a stale tab undoes nobody's work.
        for field in self.fields.values():
            field.show_hidden_initial = True
        for name in ("district_id", "place_id"):
            self.fields[name].validators.append(
                RegexValidator(r"^[A-Za-z0-9-]+\Z", "Use only letters, digits and hyphens.")
            )

    def changes(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in self.changed_data}

    def clean(self) -> None:
        super().clean()
        refuse_wrong_place(self)

    def clean_district_id(self) -> str:
        return self._unused("district_id")

    def clean_place_id(self) -> str:
        return self._unused("place_id")

    def _unused(self, name: str) -> str:
        value, own = self.cleaned_data[name], self.instance
        if not (value and own.is_current) or value == getattr(own, name):
            return value
        others = Facility.objects.exclude(pk=own.pk).filter(**{name: value})
        if holder := others.current().first():
            raise ValidationError(f"{holder.name} already has this ID.")
        for duplicate in others.exclude(merged_into=None):
            if duplicate.merged_into_id not in (own.pk, own.bought_from_id):
                raise ValidationError(
                    f"This ID leads to {duplicate.merged_into}, into which {duplicate.name} was "
                    "merged. To free it, edit that entry under Merged duplicates."
                )
        return value
