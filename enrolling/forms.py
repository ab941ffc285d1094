from typing import Any

from crispy_forms.layout import Fieldset
from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.core.validators import RegexValidator
from django.utils.translation import gettext_lazy as _

from aer.layouts import form_helper, side_by_side
from enrolling.core.sequence import NUMBERED
from enrolling.ids import LONGEST_ID
from enrolling.models import Application
from facilities.contact_fields import PROFILE_FIELD_CLASSES
from facilities.models import User
from herds.core.grids import MAX_FILE_MB

AS_PRINTED = {"autocomplete": "off", "autocapitalize": "characters", "spellcheck": "false"}


class AccessCodeForm(forms.Form):
    code = forms.CharField(
        label=_("Access code"),
        help_text=_("The 16 letters and digits in the box on your letter."),
        max_length=100,
        widget=forms.TextInput(AS_PRINTED),
        error_messages={"required": _("Enter the code from your letter.")},
    )


class EmailForm(forms.Form):
    email = forms.EmailField(label=_("Email address"), max_length=254)


class ApplicationForm(forms.ModelForm[Application]):
    REQUIRED = (
        "name", "description", "address", "city", "zip_code", "county", "contact_name",
        "contact_phone", "contact_email",
    )  # fmt: skip

    helper = form_helper(
        Fieldset(
            _("The farm"),
            "name",
            "owner",
            "description",
            "address",
            side_by_side("city", "zip_code", "county"),
            "known_id",
        ),
        Fieldset(_("You"), "contact_name", side_by_side("contact_phone", "contact_email"), "note"),
    )

    class Meta:
        model = Application
        fields = [
            "name", "owner", "description", "address", "city", "zip_code", "county", "known_id",
            "contact_name", "contact_phone", "contact_email", "note",
        ]  # fmt: skip
        field_classes = PROFILE_FIELD_CLASSES
        labels = {
            "name": _("Name of the farm"),
            "owner": _("Owner or operator (optional)"),
            "description": _("What animals does it keep, and about how many?"),
            "address": _("Street address"),
            "city": _("City"),
            "zip_code": _("ZIP code"),
            "county": _("County"),
            "known_id": _("Facility ID or water board Place ID, if it has one (optional)"),
            "contact_name": _("Full name"),
            "contact_phone": _("Phone"),
            "contact_email": _("Email address"),
            "note": _("Anything else the district should know (optional)"),
        }
        help_texts = {
            "address": _("Where the animals are."),
            "note": _("Such as the farm's earlier name or owner."),
        }

    def __init__(self, *args: Any, user: User | None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in self.REQUIRED:
            self.fields[name].required = True
        if user:
            self.initial.update(contact_name=user.name, contact_email=user.email)
            self.fields["contact_email"].disabled = True

    def clean_contact_email(self) -> str:
        return self.cleaned_data["contact_email"].lower()


class RefusalForm(forms.Form):
    reason = forms.CharField(
        label="Why is it refused?",
        max_length=500,
        widget=forms.Textarea,
        error_messages={"required": "Give the reason."},
    )
    tell = forms.BooleanField(
        label="Email the reason to the applicant", required=False, initial=True
    )


class FirstIdForm(forms.Form):
    first = forms.CharField(
        label="First ID",
        help_text="Such as 1001 or D-0001. The rest count on from it, past any that are taken.",
        max_length=LONGEST_ID,
        validators=[
            RegexValidator(
                f"^{NUMBERED.pattern}",
                "End it with a number. Use only letters, digits and hyphens.",
            )
        ],
        error_messages={"required": "Enter the first ID."},
    )


class DeviceSheetForm(forms.Form):
    file = forms.FileField(
        label="Sheet of permitted devices",
        help_text=f"CSV, Excel (xlsx or xls) or OpenDocument (ods), up to {MAX_FILE_MB} MB.",
        error_messages={"required": "Choose a file.", "empty": "The file is empty."},
    )
    skip_unlisted = forms.BooleanField(
        label="Leave out the rows of facilities that are not on this site's list", required=False
    )

    def clean_file(self) -> UploadedFile:
        file = self.cleaned_data["file"]
        if file.size > MAX_FILE_MB * 2**20:
            raise forms.ValidationError(f"The file is larger than {MAX_FILE_MB} MB, the limit.")
        return file
