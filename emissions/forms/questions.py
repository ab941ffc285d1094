"""The few plain questions with which a report starts."""

from decimal import Decimal
from typing import Any

from django import forms

from aer.core.messages import Message
from aer.fields import DateInput, NumberField
from emissions.answers import record_answers
from emissions.core.terms import FacilityStatus
from emissions.forms.base import ReportForm, yes_no_field
from emissions.models import FacilityDetails
from emissions.questions import (
    FIRST_QUESTIONS,
    WEEKS_IN_A_YEAR,
    Operated,
    Question,
    closed_by_years_end,
    equipment_name,
    equipment_of,
    has_equipment,
    has_permit,
    herd_permits,
    is_answered,
    operated,
)

PERMITS_DIFFER = "varies"


class QuestionsForm(ReportForm, forms.Form):
    """A first report has nothing chosen. One that follows a signed year starts filled in."""

    operated = forms.ChoiceField(
        choices=Operated.choices(),
        widget=forms.RadioSelect,
        error_messages={"required": Message("Say whether the farm operated all year.")},
    )
    weeks = NumberField(
        label=Message("For how many weeks did it operate?"),
        help_text=Message("Your head counts should then average in the empty months as 0."),
        most=Decimal(WEEKS_IN_A_YEAR - 1),
        required=False,
    )
    state_since = forms.DateField(label=Message("On what date?"), widget=DateInput, required=False)
    other_name = forms.CharField(
        label=Message("New owner (optional)"), max_length=120, required=False
    )
    permit = yes_no_field(
        Message("Does the farm have a permit from the district for its animals?"),
        Message("This decides their form: B4 with a permit, B4U without."),
        required_message=Message("Say whether the farm has a permit."),
    )
    equipment = yes_no_field(
        Message("Does the farm have engines, boilers, heaters or fuel tanks?"),
        Message("Such as a well pump, a generator, a water heater or a gasoline tank."),
        required_message=Message("Say whether the farm has any of these."),
    )
    abbreviated = forms.BooleanField(
        label=Message("File an abbreviated report"),
        help_text=(
            Message(
                "Optional, for farms that use only the default factors (17 CCR 93421). The "
                "district's ten steps become four, and the fee is the same."
            )
        ),
        required=False,
    )

    def set_up(self) -> None:
        workspace, data = self.workspace, self.workspace.data
        self.fields["operated"].label = Message(
            "Did the farm operate for all of {year}?", year=data.year
        )
        if workspace.current.rows_off_default and not data.abbreviated:
            del self.fields["abbreviated"]
        if len(set(herd_permits(workspace.current).values())) > 1:
            differ = (
                PERMITS_DIFFER,
                Message("Some herds have one and some do not: leave them as they are"),
            )
            self.fields["permit"].choices = [*self.fields["permit"].choices, differ]  # type: ignore[attr-defined]
        self.initial = {"abbreviated": data.abbreviated} | self._known_answers()

    @property
    def carries_on(self) -> bool:
        """A farm that had closed or been sold answers afresh."""
        previous = self.workspace.previous
        is_blank = self.workspace.data.is_blank
        return bool(previous and not previous.data.status.is_closed and not is_blank)

    @property
    def is_filled_in_from_before(self) -> bool:
        return self.carries_on and not is_answered(self.workspace.report, *FIRST_QUESTIONS)

    def clean(self) -> dict[str, Any]:
        if self.cleaned_data.get("operated") != Operated.PART_YEAR:
            self.errors.pop("weeks", None)  # Its box is out of sight.
        return super().clean()

    def cross_check(self) -> None:
        typed, current = self.cleaned_data, self.workspace.current
        if typed["operated"] == Operated.PART_YEAR and typed["weeks"] is None:
            self.add_error("weeks", Message("Enter the number of weeks."))
        if typed["operated"] in (Operated.SHUT_DOWN, Operated.SOLD) and not typed["state_since"]:
            self.add_error(
                "state_since", Message("Enter the date on which the farm shut down or was sold.")
            )
        if typed["equipment"] == "no" and (listed := equipment_of(current)):
            name = equipment_name(current, listed[0])
            self.add_error(
                "equipment",
                Message(
                    "This report lists {name}. Answer yes for now, and remove what you no longer "
                    "have under Equipment.",
                    name=name,
                ),
            )
        if typed.get("abbreviated") and current.rows_off_default:
            self.add_error(
                "abbreviated", Message("This report has factors of your own. Clear this box.")
            )

    def save(self) -> None:
        report, typed = self.workspace.report, self.cleaned_data
        self._save_operation(Operated(typed["operated"]))
        report.abbreviated = typed.get("abbreviated", False)
        report.save(update_fields=["abbreviated", "facility_state", "state_since", "other_name"])
        permitted = typed["permit"] != "no"
        if typed["permit"] != PERMITS_DIFFER:
            herds = report.sources.filter(number__in=herd_permits(self.workspace.current))
            herds.update(permitted=permitted)
        answers = (True, permitted, typed["equipment"] == "yes")
        record_answers(report, dict(zip(FIRST_QUESTIONS, answers, strict=True)))

    def _save_operation(self, answer: Operated) -> None:
        report, typed = self.workspace.report, self.cleaned_data
        if answer in (Operated.SHUT_DOWN, Operated.SOLD):
            report.facility_state, report.state_since = answer.value, typed["state_since"]
            report.other_name = typed["other_name"] if answer is Operated.SOLD else ""
            return
        # A new name, or a closing after the year's end, agrees with either answer and stays.
        if closed_by_years_end(self.workspace):
            report.facility_state = FacilityStatus.OPERATING.value
            report.state_since, report.other_name = None, ""
        weeks = typed["weeks"] if answer is Operated.PART_YEAR else WEEKS_IN_A_YEAR
        FacilityDetails.objects.filter(report=report).update(weeks_per_year=weeks)

    def _known_answers(self) -> dict[str, object]:
        workspace, data = self.workspace, self.workspace.data
        report, how_long = workspace.report, operated(workspace)
        known: dict[str, object] = {}
        if closed_by_years_end(workspace):
            status = data.status
            known |= {"state_since": status.since, "other_name": status.other_name}
        if known or is_answered(report, Question.OPERATED):
            known["operated"] = how_long.value
            if how_long is Operated.PART_YEAR:
                known["weeks"] = data.facility.weeks_per_year
        elif self.carries_on and how_long is Operated.ALL_YEAR:
            known["operated"] = how_long.value
        if self.carries_on or is_answered(report, Question.PERMIT):
            known["permit"] = {True: "yes", False: "no", None: PERMITS_DIFFER}[
                has_permit(workspace)
            ]
        if has_equipment(workspace):
            known["equipment"] = "yes"
        elif self.carries_on or is_answered(report, Question.EQUIPMENT):
            known["equipment"] = "no"
        return known
