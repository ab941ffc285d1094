"""Texts of Django and allauth that our catalogs translate again. Only `makemessages` reads this.

Their own Spanish says tú, uses words of Spain, or is wrong.
"""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

DJANGO = (
    _("Enter a valid email address."),
    _("Enter a valid date."),
    _("Enter a number."),
    _("Enter a whole number."),
    _("No file was submitted."),
    _("No file was submitted. Check the encoding type on the form."),
    _("The submitted file is empty."),
    _("The password is too similar to the %(verbose_name)s."),
    ngettext_lazy(
        "Ensure this value has at most %(limit_value)d character (it has %(show_value)d).",
        "Ensure this value has at most %(limit_value)d characters (it has %(show_value)d).",
    ),
)
ALLAUTH = (
    _("Be patient, you are sending too many requests."),
    _("This step has expired. Please start again."),
    _("Use authenticator app or code"),
    _("You cannot generate recovery codes without having two-factor authentication enabled."),
)
