from collections.abc import Mapping
from typing import Any

from allauth.account import forms as allauth_forms
from allauth.mfa.base.forms import AuthenticateForm, ReauthenticateForm
from allauth.mfa.totp.forms import ActivateTOTPForm
from django import forms
from django.contrib.auth.password_validation import validate_password
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from facilities.accounts.passwords import check_own_password
from facilities.models import User

PASSWORD_HINT = _("At least 10 characters. Three or four unrelated words work well.")
NEW_PASSWORD: dict[str, tuple[StrOrPromise, StrOrPromise]] = {
    "password1": (_("New password"), PASSWORD_HINT),
    "password2": (_("New password again"), ""),
}
CODE = {"code": (_("Code"), _("The six digits in your authenticator app, or a recovery code."))}


class NameField(forms.CharField):
    def __init__(self) -> None:
        super().__init__(
            label=_("Full name"),
            help_text=_("As you would sign it."),
            max_length=120,
            widget=forms.TextInput({"autocomplete": "name"}),
        )

    def to_python(self, value: Any) -> str:
        return " ".join((super().to_python(value) or "").split())


class NameForm(forms.Form):
    name = NameField()


class NewAccountForm(forms.Form):
    """For someone who arrives by a link. An invitation fixes the address."""

    name = NameField()
    email = forms.EmailField(label=_("Email address"), max_length=254)
    password = forms.CharField(
        label=_("Choose a password"),
        help_text=PASSWORD_HINT,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )

    def __init__(self, *args: Any, email: str = "", **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["email"].initial = email
        self.fields["email"].disabled = bool(email)

    def clean_password(self) -> str:
        typed = self.cleaned_data
        validate_password(
            typed["password"], User(name=typed.get("name", ""), email=typed.get("email", ""))
        )
        return typed["password"]


class PlainWords(forms.Form):
    """allauth's forms with our labels and hints, and no placeholders."""

    wording: Mapping[str, tuple[StrOrPromise, StrOrPromise]] = {}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, field in self.fields.items():
            field.widget.attrs.pop("placeholder", None)
            field.label, field.help_text = self.wording.get(name, (field.label, field.help_text))


class SignInForm(PlainWords, allauth_forms.LoginForm):
    wording = {"login": (_("Email address"), ""), "password": (_("Password"), "")}


class SignUpForm(PlainWords, allauth_forms.SignupForm):
    name = NameField()

    field_order = ["name", "email", "password1"]
    wording = {
        "email": (_("Email address"), ""),
        "password1": (_("Choose a password"), PASSWORD_HINT),
    }

    def custom_signup(self, request: HttpRequest, user: User) -> None:
        user.name = self.cleaned_data["name"]
        user.save(update_fields=["name"])


class NewEmailForm(PlainWords, allauth_forms.AddEmailForm):
    wording = {"email": (_("New email address"), "")}


class ForgotPasswordForm(PlainWords, allauth_forms.ResetPasswordForm):
    wording = {"email": (_("Email address"), "")}


class ResetPasswordForm(PlainWords, allauth_forms.ResetPasswordKeyForm):
    wording = NEW_PASSWORD


class ChangePasswordForm(PlainWords, allauth_forms.ChangePasswordForm):
    wording = {"oldpassword": (_("Current password"), ""), **NEW_PASSWORD}

    def clean_oldpassword(self) -> str:
        check_own_password(self.user, self.cleaned_data["oldpassword"])
        return self.cleaned_data["oldpassword"]


class PasswordAgainForm(PlainWords, allauth_forms.ReauthenticateForm):
    wording = {"password": (_("Password"), "")}


class CodeForm(PlainWords, AuthenticateForm):
    wording = CODE


class CodeAgainForm(PlainWords, ReauthenticateForm):
    wording = CODE


class FirstCodeForm(PlainWords, ActivateTOTPForm):
    wording = {"code": (_("Code"), _("The six digits that the app now shows."))}
