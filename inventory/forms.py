"""An inventory's forms. Each turns what was typed into a change of the inventory's inputs."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from crispy_forms.layout import Fieldset
from django import forms
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.html import escape

from aer.core.decimals import ONE, figure
from aer.core.documents import printable
from aer.core.errors import BadInput
from aer.fields import AmountField, NumberField
from aer.layouts import form_helper, side_by_side
from emissions.core.editions import AddedClass
from facilities.counties import county_name
from facilities.models import User
from herds.core import HerdFile
from herds.core.answers import parse_answers, with_how_to_answer
from herds.core.reader import Layout
from herds.core.remarks import Unanswered
from herds.remembered_answers import with_remembered_answers
from inventory.changes import Earlier
from inventory.core.farms import with_herd_file, with_herds
from inventory.core.grids import as_printed
from inventory.core.inputs import FIPS_PATTERN, FIRST_YEAR, LAST_YEAR, NO_COUNTY, InventoryData
from inventory.core.method import POLLUTANTS, Livestock, published_inventories, usual_earlier_key
from inventory.core.study import Study
from inventory.models import Inventory
from inventory.reported import accepted_herds

MAX_UPLOAD_MB = 20
MAX_COUNTIES = 60
MAX_FACTOR = Decimal(10_000)


def _source(label: str, hint: str, *, required: bool = True) -> forms.CharField:
    return forms.CharField(label=label, help_text=hint, max_length=300, required=required)


def _categories(
    offered: Sequence[Livestock], initial: Sequence[Livestock]
) -> forms.TypedMultipleChoiceField:
    return forms.TypedMultipleChoiceField(
        label="Which categories?",
        help_text="Their present counts are replaced. A facility that you left out stays out.",
        choices=[(livestock.value, livestock.label) for livestock in offered],
        coerce=Livestock,
        initial=list(initial),
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Choose at least one category."},
    )


class RevisionForm(forms.Form):
    """Carries the revision that was shown, so that it never overwrites a later one unawares."""

    revision = forms.IntegerField(widget=forms.HiddenInput, required=False)


class DetailsForm(RevisionForm):
    year = forms.IntegerField(
        label="Calendar year",
        min_value=FIRST_YEAR,
        max_value=LAST_YEAR,
        widget=forms.TextInput({"inputmode": "numeric", "class": "number"}),
    )
    name = forms.CharField(
        label="Name (optional)",
        help_text="Needed only to tell one year's inventories apart.",
        max_length=120,
        required=False,
    )
    earlier = forms.ChoiceField(label="Compare with", required=False, initial=usual_earlier_key)

    def __init__(self, *args: Any, study: Study | None = None, **kwargs: Any) -> None:
        """Given a study, also asks the FIPS code of each of its counties that the method lacks."""
        super().__init__(*args, **kwargs)
        finalized = Inventory.objects.exclude(finalized_at=None).only("name", "year")
        self.finalized = {str(inventory.pk): inventory for inventory in finalized}
        self.fields["earlier"].choices = [  # type: ignore[attr-defined]
            *((key, other.name) for key, other in published_inventories().items()),
            *((pk, f"{other.name} ({other.year})") for pk, other in self.finalized.items()),
            ("", "Nothing"),
        ]
        self.counties: dict[str, str] = {}
        if study:
            unknown = [
                name for name in study.counties if name and name not in study.method.county_fips
            ]
            self.counties = {f"fips_{n}": name for n, name in enumerate(unknown[:MAX_COUNTIES])}
            for field, county in self.counties.items():
                self.fields[field] = forms.RegexField(
                    FIPS_PATTERN,
                    label=f"FIPS code of {county}",
                    help_text="Five digits, state then county. Only the FF10 export needs it.",
                    initial=study.county_fips.get(county),
                    required=False,
                    strip=True,
                    error_messages={"invalid": "Enter five digits."},
                )

    @property
    def compared_with(self) -> Earlier:
        key: str = self.cleaned_data["earlier"]
        return self.finalized.get(key, key)

    def apply(self, data: InventoryData) -> InventoryData:
        typed = self.cleaned_data
        fips = data.county_fips | {name: typed[field] for field, name in self.counties.items()}
        return InventoryData.checked(
            data.model_dump()
            | {
                "year": typed["year"],
                "name": typed["name"],
                "county_fips": {county: code for county, code in fips.items() if code},
            }
        )


class CountsForm(RevisionForm):
    other_county = forms.CharField(label="Its name", max_length=80, required=False)
    source = _source("Where do these counts come from?", "It is printed with the results.")

    def __init__(self, *args: Any, study: Study, livestock: Livestock, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.livestock = livestock
        present = study.categories[livestock].counties if livestock in study.categories else {}
        names = dict.fromkeys([*study.method.county_fips, *filter(None, present)])
        self.counties = [*list(names)[:MAX_COUNTIES], NO_COUNTY]
        groups = []
        for row, county in enumerate([*self.counties, None]):
            head = present[county].head_by_class if county in present else {}
            for animals in livestock.classes:
                self.fields[f"{animals}_{row}"] = AmountField(
                    label=animals.label, required=False, initial=head.get(animals), places=12
                )
            boxes = side_by_side(*(f"{animals}_{row}" for animals in livestock.classes))
            if county is None:
                groups.append(Fieldset("Another county", "other_county", boxes))
            else:
                groups.append(Fieldset(_literal(county or "County not known"), boxes))
        self.helper = form_helper("revision", *groups, "source")

    def clean_other_county(self) -> str:
        return county_name(self.cleaned_data["other_county"])

    def clean(self) -> None:
        if self._head(len(self.counties)) and self.cleaned_data.get("other_county") == "":
            self.add_error("other_county", "Name the county that these counts are for.")
        listed = [name.casefold() for name in self.counties if name]
        if self.cleaned_data.get("other_county", "").casefold() in listed:
            self.add_error("other_county", "This county has its own boxes above.")

    def apply(self, data: InventoryData) -> InventoryData:
        names = [*self.counties, self.cleaned_data["other_county"]]
        counties = {name: head for row, name in enumerate(names) if (head := self._head(row))}
        return data.with_counts(self.livestock, self.cleaned_data["source"], counties=counties)

    def _head(self, row: int) -> dict[str, Decimal]:
        typed = {key: self.cleaned_data.get(f"{key}_{row}") for key in self.livestock.classes}
        return {animals: count for animals, count in typed.items() if count is not None}


class FactorsForm(RevisionForm):
    factor_source = _source(
        "Source of these changes", "It is printed with the results.", required=False
    )

    def __init__(self, *args: Any, study: Study, livestock: Livestock, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.livestock = livestock
        data, method = study.data.counted[livestock], study.method.categories[livestock]
        computed = study.categories[livestock].computed_factors
        self.initial["factor_source"] = data.factor_source
        for key in POLLUTANTS:
            self.fields[f"weighted_{key}"] = NumberField(
                label=f"{key}, lb a head a year",
                help_text=f"Blank means {as_printed(computed[key])}, from the herd"
                if key in computed
                else "The method has no factor",
                initial=data.weighted_factors.get(key),
                most=MAX_FACTOR,
                required=False,
            )
            self.fields[f"control_{key}"] = NumberField(
                label=f"{key}, share that remains",
                help_text=f"0 to 1. Blank means {figure(method.control_factors[key])}",
                initial=data.control_factors.get(key),
                most=ONE,
                required=False,
            )
        self.helper = form_helper(
            "revision",
            Fieldset("Weighted factors", side_by_side(*(f"weighted_{key}" for key in POLLUTANTS))),
            Fieldset("Control factors", side_by_side(*(f"control_{key}" for key in POLLUTANTS))),
            "factor_source",
        )

    def clean(self) -> None:
        changed = self._entered("weighted") or self._entered("control")
        if changed and self.cleaned_data.get("factor_source") == "":
            self.add_error("factor_source", "Say where the changed factors come from.")

    def apply(self, data: InventoryData) -> InventoryData:
        weighted, control = self._entered("weighted"), self._entered("control")
        return data.with_category(
            self.livestock,
            weighted_factors=weighted,
            control_factors=control,
            factor_source=self.cleaned_data["factor_source"] if weighted or control else "",
        )

    def _entered(self, kind: str) -> dict[str, Decimal]:
        typed = {key: self.cleaned_data.get(f"{kind}_{key}") for key in POLLUTANTS}
        return {key: factor for key, factor in typed.items() if factor is not None}


class HerdFileForm(forms.Form):
    file = forms.FileField(
        label="Herd file", help_text=f"CSV, Excel or OpenDocument, up to {MAX_UPLOAD_MB} MB."
    )
    answers = forms.CharField(
        label="Answers, if the file raises questions",
        help_text="One to a line, such as Springers=heifers. Those given when importing herd "
        "counts apply here too.",
        widget=forms.Textarea(attrs={"rows": 3}),
        required=False,
    )
    herds: HerdFile

    def __init__(
        self,
        *args: Any,
        year: int,
        user: User | None = None,
        offered: Sequence[Livestock] = tuple(Livestock),
        added: Sequence[AddedClass] = (),
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        self.year, self.user, self.added = year, user, added
        self.fields["categories"] = _categories(offered, [Livestock.DAIRY])
        self.order_fields(["file", "categories"])

    def clean_file(self) -> Any:
        file = self.cleaned_data["file"]
        if file.size > MAX_UPLOAD_MB * 2**20:
            raise forms.ValidationError(f"The file is larger than {MAX_UPLOAD_MB} MB.")
        return file

    def clean(self) -> None:
        if not (file := self.cleaned_data.get("file")):
            return
        lines = filter(None, map(str.strip, self.cleaned_data.get("answers", "").splitlines()))
        try:
            layout = Layout.of(file.read(), parse_answers(lines, prefix=""), self.added)
            if self.user:
                layout = with_remembered_answers(layout, self.user, self.year)
            self.herds = layout.read(self.year)
        except Unanswered as error:
            self.add_error("file", forms.ValidationError(with_how_to_answer(error, "{}")))
        except BadInput as error:
            self.add_error("file", forms.ValidationError(list(error.problems)))

    def apply(self, data: InventoryData) -> InventoryData:
        typed = self.cleaned_data
        return with_herd_file(data, self.herds, typed["file"].name, typed["categories"])


class ReportsForm(forms.Form):
    def __init__(
        self, *args: Any, year: int, offered: Sequence[Livestock] = tuple(Livestock), **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.year = year
        self.fields["categories"] = _categories(offered, offered)

    def clean(self) -> None:
        self.herds = accepted_herds(self.year)
        if not self.herds:
            raise forms.ValidationError(f"No report for {self.year} has been accepted yet.")

    def apply(self, data: InventoryData) -> InventoryData:
        source = (
            f"The {self.year} reports accepted by {date_format(timezone.localdate(), 'F j, Y')}"
        )
        for livestock in self.cleaned_data["categories"]:
            data = with_herds(data, livestock, self.herds, source)
        return data


class LeaveOutForm(forms.Form):
    reason = _source("Why is it left out?", "The reason is kept, and printed with the results.")

    def clean_reason(self) -> str:
        reason: str = self.fields["reason"].clean(printable(self.cleaned_data["reason"]))
        return reason


def _literal(text: str) -> str:
    """Crispy treats a legend as a template, so a typed name must lose its markup and its braces."""
    return escape(text).replace("{", "&#123;")
