from typing import Any

from allauth.account import forms as allauth_forms
from django import forms
from django.http import HttpRequest

from facilities.models import User

PASSWORD_HINT = "At least 10 characters. Three or four unrelated words work well."


class PlainWords(forms.Form):
    """allauth's forms with our labels and hints, and no placeholders."""

    wording: dict[str, tuple[str, str]] = {}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, field in self.fields.items():
            field.widget.attrs.pop("placeholder", None)
            field.label, field.help_text = self.wording.get(name, (field.label, field.help_text))


class SignInForm(PlainWords, allauth_forms.LoginForm):
    wording = {"login": ("Email address", ""), "password": ("Password", "")}


class SignUpForm(PlainWords, allauth_forms.SignupForm):
    name = forms.CharField(max_length=120, widget=forms.TextInput({"autocomplete": "name"}))

    field_order = ["name", "email", "password1"]
    wording = {
        "name": ("Full name", "As you would sign it."),
        "email": ("Email address", ""),
        "password1": ("Choose a password", PASSWORD_HINT),
    }

    def custom_signup(self, request: HttpRequest, user: User) -> None:
        user.name = " ".join(self.cleaned_data["name"].split())
        user.save(update_fields=["name"])


NEW_PASSWORD = {
    "password1": ("New password", PASSWORD_HINT),
    "password2": ("New password again", ""),
}


class ChangePasswordForm(PlainWords, allauth_forms.ChangePasswordForm):
    wording = {"oldpassword": ("Current password", ""), **NEW_PASSWORD}


class ResetPasswordForm(PlainWords, allauth_forms.ResetPasswordKeyForm):
    wording = NEW_PASSWORD
