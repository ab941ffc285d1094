"""Starting, naming and publishing a draft edition, and changing its practices."""

from typing import Any

from django import forms

from aer.core.documents import Citation
from aer.fields import PercentField
from aer.layouts import form_helper
from district.core import factors
from district.core.rates import MAX_SOURCE
from district.forms import (
    REAL_STANDINGS,
    DocumentField,
    ShownField,
    TextField,
    digest,
    require_unchanged,
)
from emissions.core.editions import Edition, Practice
from emissions.models import FactorEdition, ReportingYear


def key_field(label: str, help_text: str) -> forms.RegexField:
    return forms.RegexField(
        rf"^{factors.KEY.pattern}\Z",
        label=label,
        help_text=help_text,
        strip=True,
        error_messages={"invalid": factors.KEY_RULE},
    )


def edition_field(label: str) -> forms.ModelChoiceField:
    newest_first = FactorEdition.objects.reverse()
    return forms.ModelChoiceField(newest_first, label=label, empty_label=None)


class NameForm(forms.Form):
    name = TextField(
        label="Name of the new edition",
        max_length=factors.MAX_NAME,
        help_text="As it reads in a sentence, such as: March 2027 guideline.",
    )
    key = key_field("Short key", "It names the edition's file, such as: 2027.")

    def clean_key(self) -> str:
        if FactorEdition.objects.filter(key=self.cleaned_data["key"]).exists():
            raise forms.ValidationError("A published edition has this key.")
        return str(self.cleaned_data["key"])


class CopyForm(NameForm):
    based_on = edition_field("Start from a copy of")
    field_order = ["based_on"]


class RenameForm(NameForm):
    rounds_controlled_factors = forms.BooleanField(
        label="Round controlled VOC and PM factors of 1 or more to two places",
        help_text="Only the June 2007 guideline is known to do this.",
        required=False,
    )


class UploadForm(forms.Form):
    file = DocumentField(
        factors.read_edition,
        label="Edition file (JSON)",
        help_text="Download an edition, change it, and give it a new key and name.",
    )
    based_on = edition_field("Compare it with")


class PublishForm(forms.Form):
    years = forms.ModelMultipleChoiceField(
        ReportingYear.objects.all(),
        label="Which years should use it?",
        help_text="Unsigned reports take the new factors at once. Signed ones never change.",
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    previewed = ShownField(required=False)


class CitingForm(forms.Form):
    """Changes one part of a draft. A changed figure takes the source that is typed here."""

    source = TextField(
        label="Where the new figures come from",
        max_length=MAX_SOURCE,
        required=False,
        help_text="The document, table and date. Farms see this beside each figure you change.",
    )
    standing = forms.ChoiceField(
        label="Their standing", choices={"": "Choose", **REAL_STANDINGS}, required=False
    )
    cite_all = forms.BooleanField(
        label="Give this source to the figures that I did not change, too", required=False
    )

    shown = ShownField(required=False)

    def citation(self, changed: bool, kept: Citation | None) -> Citation | None:
        values = self.cleaned_data
        if not changed and not values["cite_all"]:
            return kept
        for name in ("source", "standing"):
            if name in values and not values[name]:
                self.add_error(name, f"Each figure that you change needs its {name}.")
        if "source" not in values or "standing" not in values:
            return kept
        return Citation(source=values["source"], standing=values["standing"])


class PracticesForm(CitingForm):
    def __init__(self, edition: Edition, data: Any = None) -> None:
        self.practices = _practices(edition)
        super().__init__(data, initial={"shown": digest(self.practices)})
        names = [f"control_{number}" for number in range(len(self.practices))]
        for name, practice in zip(names, self.practices, strict=True):
            self.fields[name] = PercentField(
                label=f"{practice.name}: control of "
                + ("PM, %" if practice is edition.bmp else "VOC and NH3, %"),
                help_text=f"{practice.citation.source} ({practice.citation.standing})",
                initial=practice.control,
            )
        self.helper = form_helper(*names, "source", "standing", "cite_all", "shown")

    def clean(self) -> None:
        for number, practice in enumerate([] if self.errors else self.practices):
            control = self.cleaned_data[f"control_{number}"]
            citation = self.citation(control != practice.control, practice.citation)
            self.practices[number] = practice.but(control=control, citation=citation)

    def revise(self, edition: Edition) -> Edition:
        require_unchanged(_practices(edition), self.cleaned_data["shown"], self.practices)
        return edition.but(practices=tuple(self.practices[:-1]), bmp=self.practices[-1])


def _practices(edition: Edition) -> list[Practice]:
    return [*edition.practices, edition.bmp]
