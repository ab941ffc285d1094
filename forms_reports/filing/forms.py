import re
from datetime import date
from decimal import Decimal
from typing import Any
from uuid import uuid4

from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from aer.core.documents import printable
from aer.fields import DateInput, MoneyField
from aer.layouts import form_helper, side_by_side
from facilities.access import SignedInRequest
from facilities.accounts.passwords import check_own_password
from facilities.contact_fields import PhoneField
from forms_reports.core.people import same_name
from forms_reports.filing.ledger import entry_problems
from forms_reports.models import PaymentKind


class TypedField(forms.CharField):
    """Text that goes into a PDF or a spreadsheet, which cannot hold control characters."""

    def to_python(self, value: Any) -> str | None:
        return super().to_python(printable(value or ""))


class DeclarationForm(forms.Form):
    """What makes a signature: the declaration, a name and a password."""

    declared = forms.BooleanField(
        label=_("I accept this declaration"),
        error_messages={"required": _("Check the box to accept the declaration.")},
    )
    name = TypedField(
        label=_("Your full name"),
        max_length=120,
        widget=forms.TextInput(attrs={"autocomplete": "name"}),
        error_messages={"required": _("Type your name to sign.")},
    )
    password = forms.CharField(
        label=_("Your password"),
        strip=False,
        widget=forms.PasswordInput(attrs={"autocomplete": "current-password"}),
        error_messages={"required": _("Type your password to sign.")},
    )
    title = TypedField(label=_("Your title"), max_length=120, required=False)
    phone = PhoneField(label=_("Your phone"), max_length=40, required=False)
    declared_in = forms.CharField(required=False)

    def __init__(self, request: SignedInRequest, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.request = request
        if request.user.name:
            self.fields["name"].help_text = _("As on your account: %(name)s") % {
                "name": request.user.name
            }

    def clean_name(self) -> str:
        typed, own = self.cleaned_data["name"], self.request.user.name
        if own and not same_name(typed, own):
            raise ValidationError(
                _("Type your name as it is on your account: %(own)s.") % {"own": own}
            )
        return " ".join(typed.split())

    def clean_declared_in(self) -> str:
        """The language of the page which showed the declaration, if it says."""
        shown = self.cleaned_data["declared_in"]
        return shown if shown in dict(settings.LANGUAGES) else get_language()

    def clean_password(self) -> None:
        check_own_password(self.request.user, self.cleaned_data["password"])


class SignatureForm(DeclarationForm):
    seen = TypedField(widget=forms.HiddenInput, required=False)
    amount_enclosed = MoneyField(label=_("Amount enclosed, in dollars"), required=False)
    check_number = TypedField(label=_("Check number"), max_length=30, required=False)

    def signature(self) -> dict[str, Any]:
        """As `submit_report` takes it."""
        parts = ("seen", "name", "title", "phone", "amount_enclosed", "check_number")
        return {part: self.cleaned_data[part] for part in (*parts, "declared_in")}


class AmendmentForm(forms.Form):
    reason = TypedField(
        label=_("Why does the report need to change?"),
        help_text=_("The district reads this, and it is kept with the new version."),
        max_length=1000,
        widget=forms.Textarea,
        error_messages={"required": _("Say why the report is being amended.")},
    )


class PaymentForm(forms.Form):
    token = forms.UUIDField(widget=forms.HiddenInput, initial=uuid4)
    kind = forms.ChoiceField(label="Kind of entry", choices=PaymentKind)
    amount = MoneyField(label="Amount, in dollars")
    check_number = TypedField(max_length=30, required=False)
    received_on = forms.DateField(
        label="Date received", widget=DateInput, initial=timezone.localdate
    )

    helper = form_helper("token", "kind", side_by_side("amount", "check_number", "received_on"))

    def clean_amount(self) -> Decimal:
        return self._checked("amount")

    def clean_received_on(self) -> date:
        return self._checked("received_on")

    def _checked(self, name: str) -> Any:
        value = self.cleaned_data[name]
        if problems := entry_problems({name: value}, timezone.localdate()):
            raise ValidationError(problems[name])
        return value


class ReversalForm(forms.Form):
    reason = TypedField(
        label="Why is it being reversed?",
        help_text="The farm sees this on its account.",
        max_length=300,
    )


class VerifyForm(forms.Form):
    sha256 = forms.CharField(
        label="SHA-256",
        help_text=_("The 64 letters and digits printed on the receipt and on the signed PDF."),
        required=False,
        widget=forms.TextInput(attrs={"autocomplete": "off", "spellcheck": "false"}),
    )
    file = forms.FileField(
        label=_("Or the file itself"),
        help_text=_("The signed PDF, or the record in JSON. It is not kept."),
        required=False,
    )

    def clean_sha256(self) -> str:
        digest = re.sub(r"[\s-]", "", self.cleaned_data["sha256"]).lower()
        if digest and not re.fullmatch("[0-9a-f]{64}", digest):
            raise ValidationError(_("A SHA-256 has 64 characters: digits, and the letters a to f."))
        return digest

    def clean(self) -> None:
        if not self.errors and not any(self.cleaned_data.values()):
            raise ValidationError(_("Type a SHA-256, or choose a file."))
