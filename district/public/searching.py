"""Finding public records. No page counts them, which would take longer as the district grows."""

import re
from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.paginator import InvalidPage, Page
from django.db.models import Q
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from django_tables2 import LazyPaginator

from aer.tables import ROWS_PER_PAGE
from district.public.pollutants import LISTED, NAMES
from facilities.counties import county_name
from facilities.models import Facility
from forms_reports.models import TONS_FIELDS, PublicRecord
from forms_reports.models.public import PublicRecordQuerySet, searchable

MOST_WORDS = 8
LAST_PAGE = 100_000
LINKS = ("pk", "merged_into", "bought_from")


class CountyChoice(forms.ChoiceField):
    def to_python(self, value: Any) -> str:
        return county_name(value or "")


class SearchForm(forms.Form):
    name = forms.CharField(label=_("Facility name or ID"), max_length=120, required=False)
    city = forms.CharField(label=_("City"), max_length=80, required=False)
    county = CountyChoice(
        label=_("County"),
        required=False,
        error_messages={"invalid_choice": _("No accepted report is from that county.")},
    )
    year = forms.ChoiceField(
        label=_("Year"),
        required=False,
        error_messages={"invalid_choice": _("No report has been accepted for that year.")},
    )
    order = forms.ChoiceField(
        label=_("Order"),
        required=False,
        choices=[
            ("", _("By name")),
            *((key, format_lazy(_("Most first: {name}"), name=NAMES[key])) for key in LISTED),
        ],
    )

    def __init__(self, data: Any, years: Sequence[str], counties: Sequence[str]) -> None:
        super().__init__(data)
        choices = {
            "county": [("", _("Every county")), *((name, name) for name in counties)],
            "year": [("", _("Every year")), *((key, key) for key in years)],
        }
        for name, listed in choices.items():
            self.fields[name].choices = listed  # type: ignore[attr-defined]

    def found(self) -> PublicRecordQuerySet:
        asked, records = self.cleaned_data, PublicRecord.objects.counted()
        records = records.filter(_named(asked["name"]), _has("searchable_city", asked["city"]))
        records = records.filter(
            **{name: asked[name] for name in ("county", "year") if asked[name]}
        )
        if not asked["order"]:
            return records.order_by("searchable_name", "pk")
        tons = TONS_FIELDS[asked["order"]]
        return records.filter(**{f"{tons}__isnull": False}).order_by("-year_id", f"-{tons}", "-pk")


def page_of(records: PublicRecordQuerySet, number: str) -> Page[PublicRecord]:
    """A page that is not there is the first."""
    paginator = LazyPaginator(records.with_district_ids(), ROWS_PER_PAGE)
    try:
        return paginator.page(min(paginator.validate_number(number), LAST_PAGE))
    except InvalidPage:
        return paginator.page(1)


def records_of_farm(facility: int) -> list[PublicRecord]:
    """Under every owner and every merged entry, the earliest first."""
    keys, latest = {facility}, {facility}
    while latest:
        near = [Q((f"{link}__in", latest)) for link in LINKS]
        links = [Facility.objects.filter(test).order_by().values_list(*LINKS) for test in near]
        latest = {key for link in links[0].union(*links[1:]) for key in link if key} - keys
        keys |= latest
    records = PublicRecord.objects.counted().filter(report__facility__in=keys).with_district_ids()
    return list(records.order_by("year__starts"))


def _named(typed: str) -> Q:
    """A facility's ID finds that facility alone, also as letters and these pages write it."""
    written = re.search(r"\(([\w-]+)\)$|\bID:? ([\w-]+)$", typed, re.IGNORECASE)
    district_id = (written[1] or written[2]) if written else typed
    with_that_id = Facility.objects.filter(district_id=district_id).values_list("pk", flat=True)
    if typed and (keys := list(with_that_id)):
        return Q(report__facility__in=Facility.objects.with_duplicates(keys))
    return _has("searchable_name", typed)


def _has(field: str, typed: str) -> Q:
    words = searchable(typed).split()[:MOST_WORDS] or typed.split()[:1]
    return Q(*((f"{field}__contains", word) for word in words))
