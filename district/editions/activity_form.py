"""One activity of a draft edition: what it is, its factors, and its PM10 and PM2.5 shares."""

from typing import Any

from django import forms

from aer.fields import NumberField, PercentField
from district.core.factors import MAX_NAME
from district.editions.drafts import with_activity
from district.editions.forms import CitingForm, key_field
from district.forms import TextField, digest, require_unchanged
from emissions.core.editions import Activity, Edition, Factor
from emissions.core.pollutants import POLLUTANTS
from emissions.core.terms import AnimalClass, Category, Fuel
from emissions.core.units import Unit

PATH = ("sector", "industry", "operation", "process")
SHARES = ("pm10_share", "pm25_share")
# A report's throughput means something only with these, so changing one takes a new activity.
FIXED = ("code", "unit", "fuel", "animal_classes")
DETAILS = ("name", "category", "rule", "scc", *FIXED)
SPARE_ROWS, ROWS_FOR_NEW = 2, 8


class ActivityForm(CitingForm):
    """Changes the activity with this `code`, or adds one. Cleans to `self.activity`."""

    code = key_field("Activity code", "It never changes, because reports refer to it.")
    name = TextField(label="Name", max_length=MAX_NAME)
    unit = forms.ChoiceField(
        label="Throughput is counted in", choices=[("", "Choose"), *Unit.choices()]
    )
    fuel = forms.ChoiceField(
        label="Fuel burned", choices=[("", "None"), *Fuel.choices()], required=False
    )
    animal_classes = forms.MultipleChoiceField(
        label="Animals that it covers, if it is livestock",
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    category = forms.ChoiceField(label="Source category", choices=Category.choices())
    sector = TextField(max_length=MAX_NAME, initial="Any sector")
    industry = TextField(max_length=MAX_NAME, initial="Farm Equipment")
    operation = TextField(max_length=MAX_NAME)
    process = TextField(max_length=MAX_NAME)
    rule = TextField(label="District rule", max_length=20, required=False)
    scc = forms.RegexField(
        r"^[0-9]{8}([0-9]{2})?\Z",
        label="EPA SCC",
        strip=True,
        required=False,
        error_messages={"invalid": "An SCC has 8 or 10 digits."},
    )
    pm10_share = PercentField(label="PM10, % of PM", required=False)
    pm25_share = PercentField(label="PM2.5, % of PM", required=False)

    def __init__(
        self, edition: Edition, code: str | None, data: Any = None, counting: str = ""
    ) -> None:
        """`counting` is an added class, for which a new activity starts filled in."""
        self.edition = edition
        self.old = self.activity = edition.activity(code)
        initial: dict[str, Any] = {"shown": digest(self.old)}
        if self.old:
            initial |= dict(self.old) | dict(zip(PATH, self.old.path, strict=True))
        elif added := edition.added_class(counting):
            initial |= _for_class(added.key, edition)
        super().__init__(data, initial=initial)
        self.fields["animal_classes"].choices = [  # type: ignore[attr-defined]
            (animals.value, animals.label) for animals in edition.animal_classes
        ]
        present = self.old.factors if self.old else {}
        if self.old:
            for name in FIXED:
                del self.fields[name]
        spare = SPARE_ROWS if self.old else ROWS_FOR_NEW
        rows = [*present.items(), *[("", Factor(value=None))] * spare]
        self.factor_rows = [self._add_row(n, *row) for n, row in enumerate(rows, start=1)]

    def clean_code(self) -> str:
        if self.edition.activity(self.cleaned_data["code"]):
            raise forms.ValidationError("The edition already has an activity with this code.")
        return str(self.cleaned_data["code"])

    def clean(self) -> None:
        if self.errors:
            return
        values = dict(self.cleaned_data)
        kept = dict(self.old) if self.old else {}
        typed = {name: values[name] for name in (*DETAILS, *SHARES) if name in values}
        if not self.old:
            typed["fuel"] = typed["fuel"] or None
        activity = Activity.model_validate(kept | typed | {"path": [values[step] for step in PATH]})
        coarse, fine = activity.pm10_share, activity.pm25_share
        if coarse is not None and fine is not None and fine > coarse:
            self.add_error("pm25_share", "PM2.5 is part of PM10, so this cannot be the greater.")
        if any(values[name] not in (None, kept.get(name)) for name in SHARES):
            self.citation(True, None)
        self.activity = activity.but(factors=self._factors(activity))

    def revise(self, edition: Edition) -> Edition:
        assert self.activity
        present = edition.activity(self.activity.code)
        require_unchanged(present, self.cleaned_data["shown"], self.activity)
        return with_activity(edition, self.activity)

    def _add_row(self, number: int, key: str, factor: Factor) -> dict[str, Any]:
        label = key or f"Row {number}"
        blank = "Remove this factor" if key else "Add a pollutant"
        own = self.old.unit if self.old else None
        units = self.edition.units_for(self.old) if self.old else list(Unit)
        fields = {
            "pollutant": forms.ChoiceField(
                label=f"{label}, pollutant",
                choices={"": blank} | {name: str(each) for name, each in POLLUTANTS.items()},
                initial=key,
            ),
            "value": NumberField(label=f"{label}, pounds", initial=factor.value, places=12),
            "per": forms.ChoiceField(
                label=f"{label}, for each",
                choices={"": own or "its own unit"} | {u.value: u.value for u in units if u != own},
                initial=factor.per,
            ),
        }
        for part, field in fields.items():
            field.required = False
            self.fields[f"{part}_{number}"] = field
        cells = [self[f"{part}_{number}"] for part in fields]
        return {"cells": cells, "citation": factor.citation, "is_spare": not key}

    def _factors(self, activity: Activity) -> dict[str, Factor]:
        factors: dict[str, Factor] = {}
        for row in self.factor_rows:
            key, value, per = (self.cleaned_data[cell.name] for cell in row["cells"])
            pollutant_field = row["cells"][0].name
            if not key and row["is_spare"] and value is not None:
                self.add_error(pollutant_field, "Choose the pollutant that this factor is for.")
            elif key in factors:
                self.add_error(pollutant_field, "This pollutant already has a row.")
            elif key:
                was = activity.factors.get(key) or Factor(value=None)
                per = Unit(per) if per else None
                changed = (value, per or activity.unit) != (was.value, was.per or activity.unit)
                citation = None if value is None else self.citation(changed, was.citation)
                factors[key] = was.but(value=value, per=per, citation=citation)
        return factors


def _for_class(animals: AnimalClass, edition: Edition) -> dict[str, Any]:
    """Listed beside the other livestock."""
    beside = next((each.path for each in edition.activities if each.counts_animals), ("", ""))
    path = (*beside[:2], animals.label, "Manure Handling")
    return dict(zip(PATH, path, strict=True)) | {
        "code": animals.value,
        "name": animals.label,
        "unit": Unit.HEAD,
        "animal_classes": [animals],
        "category": Category.OTHER,
    }
