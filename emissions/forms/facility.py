"""Steps 1 to 3: the facility, its status and its fuels; and the people named on Form X."""

from decimal import Decimal

from crispy_forms.layout import Fieldset
from django import forms
from django.utils.translation import gettext_lazy as _

from aer.core.messages import Message
from aer.fields import DateInput, NumberField, degrees_field
from aer.layouts import form_helper, side_by_side
from emissions.core.carry_over import OWNERS_DETAILS
from emissions.core.checks.completeness import MOST_HOURS, REQUIRED_DETAILS
from emissions.core.terms import FacilityStatus, Fuel
from emissions.entry_rules import LONGEST_PERSON_DETAIL, PERSON_FIELD_CLASSES, status_problem
from emissions.facility_details import copy_to_facility
from emissions.forms.base import ReportForm
from emissions.models import FacilityDetails, Report, Status
from emissions.writing import PROFILE_FIELDS
from facilities.contact_fields import (
    PROFILE_FIELD_CLASSES,
    keep_saved_values,
    refuse_wrong_place,
)


class DetailsForm(ReportForm, forms.ModelForm[FacilityDetails]):
    """May be saved unfinished: validation asks for what is still missing."""

    latitude = degrees_field(90)
    longitude = degrees_field(180, Message("Negative in the United States."))

    helper = form_helper(
        "seen",
        Fieldset(_("The facility"), "name", "owner", "description", side_by_side("sic", "naics")),
        Fieldset(
            _("Where it is"),
            "address",
            side_by_side("city", "county", "zip_code"),
            side_by_side("latitude", "longitude"),
        ),
        Fieldset(
            _("Whom to contact"),
            side_by_side("contact_name", "contact_title"),
            side_by_side("contact_phone", "contact_extension", "contact_fax"),
            "contact_email",
        ),
        Fieldset(
            _("Mailing address, if it is different"),
            "mailing_address",
            side_by_side("mailing_city", "mailing_state", "mailing_zip_code"),
        ),
        Fieldset(_("When it operates"), side_by_side(*MOST_HOURS)),
    )

    class Meta:
        model = FacilityDetails
        fields = PROFILE_FIELDS
        field_classes = PROFILE_FIELD_CLASSES
        help_texts = {
            "sic": Message("A dairy farm is 0241."),
            "hours_per_day": Message("Animals on site all year: 24, 7 and 52."),
        }

    def set_up(self) -> None:
        keep_saved_values(self)
        for name, field in self.fields.items():
            if name in MOST_HOURS and isinstance(field, NumberField):
                field.most = Decimal(MOST_HOURS[name])
            if name not in REQUIRED_DETAILS and not name.startswith("mailing"):
                field.label = Message("{label} (optional)", label=self[name].label)
                self[name].label = field.label

    def cross_check(self) -> None:
        refuse_wrong_place(self)

    def save(self, commit: bool = True) -> FacilityDetails:
        """A draft's changes go on to the facility now, and a signed report's when it is signed."""
        details = super().save(commit)
        self._keep_former_mailing(details)
        if (report := self.workspace.report).status == Status.DRAFT and not report.is_being_keyed:
            copy_to_facility(report, details.profile(), self.changed_data)
        return details

    def _keep_former_mailing(self, details: FacilityDetails) -> None:
        """Form X tells the district what this report changed, however many saves that took."""
        report = self.workspace.report
        before = {name: self.initial[name] for name in OWNERS_DETAILS} | report.former_mailing
        report.former_mailing = {
            name: before[name] for name in OWNERS_DETAILS if before[name] != getattr(details, name)
        }
        report.save(update_fields=["former_mailing"])


class StatusForm(ReportForm, forms.ModelForm[Report]):
    class Meta:
        model = Report
        fields = ["facility_state", "state_since", "other_name"]
        widgets = {"facility_state": forms.RadioSelect, "state_since": DateInput}
        labels = {
            "facility_state": Message("What is the facility's status?"),
            "state_since": Message("If it was shut down, sold or renamed: on what date?"),
            "other_name": Message("If sold, the new owner; if renamed, the former name"),
        }
        help_texts = {"other_name": Message("A new name goes under Facility information.")}

    def cross_check(self) -> None:
        state = FacilityStatus(self.cleaned_data["facility_state"])
        if state is FacilityStatus.OPERATING:
            self.cleaned_data.update(state_since=None, other_name="")
        elif problem := status_problem(state, self.cleaned_data["state_since"]):
            self.add_error("state_since", problem)


class FuelsForm(ReportForm, forms.ModelForm[Report]):
    fuels = forms.MultipleChoiceField(
        label=Message("Which fuels were burned on site?"),
        help_text=Message(
            "In engines, boilers and heaters. Leave all unticked if there were none."
        ),
        choices=Fuel.choices(),
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )

    class Meta:
        model = Report
        fields = ["fuels"]

    def save(self, commit: bool = True) -> Report:
        # A model form leaves a field with a default alone when the request omits it.
        self.instance.fuels = [fuel for fuel in Fuel if fuel in self.cleaned_data["fuels"]]
        return super().save(commit)


class PeopleForm(ReportForm, forms.Form):
    PARTS = {
        "signer": ("name", "title", "phone", "extension", "fax"),
        "preparer": ("name", "title", "organization", "phone", "extension", "fax", "email"),
    }
    LABELS = {
        "signer_name": Message("Signer's name"),
        "signer_title": Message("Signer's title"),
        "signer_phone": Message("Signer's phone"),
        "signer_extension": Message("Signer's extension"),
        "signer_fax": Message("Signer's fax"),
        "preparer_name": Message("Preparer's name"),
        "preparer_title": Message("Preparer's title"),
        "preparer_organization": Message("Preparer's organization"),
        "preparer_phone": Message("Preparer's phone"),
        "preparer_extension": Message("Preparer's extension"),
        "preparer_fax": Message("Preparer's fax"),
        "preparer_email": Message("Preparer's email"),
    }
    FIELD_CLASSES = PERSON_FIELD_CLASSES

    helper = form_helper(
        "seen",
        Fieldset(
            _("Authorized signer"),
            side_by_side("signer_name", "signer_title"),
            side_by_side("signer_phone", "signer_extension", "signer_fax"),
        ),
        Fieldset(
            _("Preparer, if someone else"),
            side_by_side("preparer_name", "preparer_title"),
            side_by_side("preparer_organization", "preparer_email"),
            side_by_side("preparer_phone", "preparer_extension", "preparer_fax"),
        ),
    )

    def set_up(self) -> None:
        for person, parts in self.PARTS.items():
            for part in parts:
                kind = self.FIELD_CLASSES.get(part, forms.CharField)
                self.fields[f"{person}_{part}"] = kind(
                    label=self.LABELS[f"{person}_{part}"],
                    initial=getattr(self.workspace.report, person).get(part),
                    max_length=LONGEST_PERSON_DETAIL,
                    required=False,
                )
        keep_saved_values(self)

    def save(self) -> None:
        report = self.workspace.report
        for person, parts in self.PARTS.items():
            getattr(report, person).update({p: self.cleaned_data[f"{person}_{p}"] for p in parts})
        report.save(update_fields=list(self.PARTS))
