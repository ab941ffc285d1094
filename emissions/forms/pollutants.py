"""A process's last two steps: one criteria pollutant's or one toxic's row."""

from typing import Any

from django import forms
from django.http import Http404

from aer.core.messages import Message
from aer.fields import AmountField, NumberField, PercentField
from emissions.core.calculation import calculate_process
from emissions.core.checks.own_factors import at_most
from emissions.core.pollutants import CRITERIA, POLLUTANTS, TOXICS
from emissions.core.process_edits import with_entry
from emissions.core.report import MAX_DESTINATION, AttachmentData, PollutantData, ProcessData
from emissions.core.terms import DataSource
from emissions.core.units import pounds_per
from emissions.forms.base import comment_field, with_blank
from emissions.forms.evidence import AttachmentQuestions
from emissions.forms.processes import ProcessForm

OWN_FIELDS = ("factor", "controlled", "control", "source", "comment")


class PollutantChoiceForm(forms.Form):
    pollutant = forms.ChoiceField(
        label=Message("Pollutant"),
        choices=with_blank(
            (group, [(key, str(pollutant)) for key, pollutant in pollutants.items()])
            for group, pollutants in (
                (Message("Criteria pollutants"), CRITERIA),
                (Message("Toxics"), TOXICS),
            )
        ),
        error_messages={"required": Message("Choose a pollutant.")},
    )


class PollutantForm(ProcessForm, AttachmentQuestions, forms.Form):
    use_default = forms.BooleanField(
        label=Message("Use default"),
        required=False,
        help_text=Message(
            "Uncheck to enter your own figures. Check it again and save to discard them."
        ),
    )
    factor = NumberField(places=12, required=False)
    controlled = forms.BooleanField(
        label=Message("This is a controlled factor"),
        help_text=Message("It already includes control, so no control is applied to it."),
        required=False,
    )
    control = PercentField(label=Message("Control efficiency, % (optional)"), required=False)
    source = forms.TypedChoiceField(
        label=Message("Data source"),
        choices=with_blank(DataSource.choices()),
        coerce=DataSource,
        empty_value=None,
        required=False,
    )
    comment = comment_field(
        Message("Comment"), Message("Say where the figure comes from, or attach the evidence.")
    )
    recycled_lb = AmountField(
        label=Message("Waste credit: pounds recycled (optional)"),
        help_text=Message("Taken off this substance's total on Form TACS."),
        required=False,
    )
    recycled_to = forms.CharField(
        label=Message("Who recycled it?"),
        help_text=Message("The recycler's name and address. Attach the manifest or receipt below."),
        max_length=MAX_DESTINATION,
        required=False,
    )

    def __init__(self, *args: Any, key: str, **kwargs: Any) -> None:
        if key not in POLLUTANTS:
            raise Http404(Message("There is no such pollutant."))
        self.pollutant = POLLUTANTS[key]
        super().__init__(*args, **kwargs)

    def set_up(self) -> None:
        self.emission = self.result.emission(self.pollutant.key)
        self.default = self.emission.default if self.emission else None
        saved = self.emission.entry if self.emission else None
        self.entry = saved or PollutantData(pollutant=self.pollutant.key)
        self.initial = {**dict(self.entry), "use_default": not self.entry.departs_from_default}

        unit = pounds_per(self.result.unit)
        self.fields["factor"].label = Message("Emission factor, {unit}", unit=unit)
        if self.default and self.default.value is not None:
            self.fields["factor"].help_text = Message(
                "Leave blank to keep the default and change only the control."
            )
        else:
            del self.fields["use_default"]
        if self.result.activity and self.result.activity.is_livestock:
            self.fields["control"].help_text = Message(
                "It replaces the control from your practices."
            )
        self.ask_for_files(self.entry.attachments)
        self.show_mark(
            "factor" if self.entry.departs_from_default else "recycled_lb", self.pollutant.key
        )
        if not self.pollutant.is_toxic:
            del self.fields["recycled_lb"], self.fields["recycled_to"]
        else:
            # By this the style sheet tells that it is empty.
            self.fields["recycled_lb"].widget.attrs["placeholder"] = " "

    @property
    def own_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in OWN_FIELDS]

    def cross_check(self) -> None:
        typed = self.cleaned_data
        self.check_files()
        if not typed.get("use_default"):
            self._check_own_figures(typed)
        if not self.errors and typed.get("recycled_lb"):
            process = with_entry(self.process, self.pollutant.key, self._entry(()))
            row = calculate_process(self.parent, process, self.edition).emission(self.pollutant.key)
            if row and row.pounds is not None and row.recycled_lb > row.pounds:
                self.add_error(
                    "recycled_lb",
                    Message(
                        "This is more than the {pounds} lb emitted.", pounds=at_most(row.pounds)
                    ),
                )

    def changed(self) -> ProcessData:
        return with_entry(self.process, self.pollutant.key, self._entry(self.stored_files()))

    def _check_own_figures(self, typed: dict[str, Any]) -> None:
        keeps_default = "use_default" in typed and typed["control"] is not None
        if typed["factor"] is None and (typed["controlled"] or not keeps_default):
            self.add_error("factor", Message("Enter your factor."))
        if not typed["source"]:
            self.add_error("source", Message("Choose where your figure comes from."))
        if not (typed["comment"] or self.file_count):
            self.add_error(
                "comment", Message("Add a comment or an attachment that backs up your figure.")
            )

    def _entry(self, files: tuple[AttachmentData, ...]) -> PollutantData | None:
        typed = self.cleaned_data
        recycled = typed.get("recycled_lb")
        entry = PollutantData(
            pollutant=self.pollutant.key,
            recycled_lb=recycled,
            recycled_to=typed["recycled_to"] if recycled else "",
            attachments=files,
        )
        if typed.get("use_default"):
            return entry if entry.recycled_lb else None
        return entry.but(**{name: typed[name] for name in OWN_FIELDS})
