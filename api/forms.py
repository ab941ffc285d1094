from django import forms
from django.utils.translation import gettext_lazy as _

from api.tokens import LONGEST_LIFE_DAYS


class TokenForm(forms.Form):
    name = forms.CharField(
        label=_("Name"),
        help_text=_("The program that will use it, such as Herd software."),
        max_length=60,
        error_messages={"required": _("Give the token a name.")},
    )
    read_only = forms.TypedChoiceField(
        label=_("What may it do?"),
        choices=[("yes", _("Only read")), ("no", _("Read, and change what I can change"))],
        coerce=lambda choice: choice == "yes",
        initial="yes",
        widget=forms.RadioSelect,
    )
    days = forms.TypedChoiceField(
        label=_("When does it expire?"),
        choices=[
            (7, _("In 7 days")),
            (30, _("In 30 days")),
            (90, _("In 90 days")),
            (LONGEST_LIFE_DAYS, _("In a year")),
        ],
        coerce=int,
        initial=90,
        widget=forms.RadioSelect,
    )
