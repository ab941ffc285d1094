from crispy_forms.layout import Fieldset
from django.utils.translation import gettext_lazy as _

from aer.core.messages import Message
from aer.layouts import form_helper, side_by_side
from emissions.core.checks.completeness import MOST_HOURS, REQUIRED_DETAILS
from emissions.forms.facility import DetailsForm
from emissions.questions import herd_permits


class ContactForm(DetailsForm):
    """Only the facility's details without which a report cannot be signed, and its ZIP code."""

    helper = form_helper(
        "seen",
        "name",
        "address",
        side_by_side("city", "county", "zip_code"),
        side_by_side("contact_name", "contact_phone"),
        Fieldset(_("When it operates"), side_by_side(*MOST_HOURS)),
    )

    def set_up(self) -> None:
        super().set_up()
        self.fields = {name: self.fields[name] for name in (*REQUIRED_DETAILS, "zip_code")}
        if herd_permits(self.workspace.current):  # Animals are there day and night.
            for name, most in MOST_HOURS.items():
                if self.initial[name] is None:
                    self.initial[name] = most
        for name in REQUIRED_DETAILS:
            excused = name in MOST_HOURS and self.workspace.data.status.is_closed
            self.fields[name].required = not excused
            self.fields[name].error_messages["required"] = Message(
                "Enter {detail}.", detail=REQUIRED_DETAILS[name]
            )
