"""The facilities that have not filed for a year: their filters and their table."""

from typing import Any

import django_filters as filters
import django_tables2 as tables
from django.db.models import Prefetch, QuerySet
from django.http import QueryDict
from django.urls import reverse
from django.utils.html import format_html

from aer.tables import BaseTable
from district.review.listing import CountedRows, facilities_with_id
from district.review.season import Season
from emissions.models import Origin, Report
from facilities.models import Facility
from forms_reports.core.wording import day_text
from forms_reports.filing.obligations import Excuse, excused
from forms_reports.filing.positions import extensions
from forms_reports.models import Ruling
from herds.models import BoardCount

NOT_STARTED, DRAFT, OVER_THRESHOLD = "not_started", "draft", "over_threshold"
GROUPS = {
    NOT_STARTED: "Not started",
    DRAFT: "In draft",
    OVER_THRESHOLD: "Over the reporting threshold",
    **{
        excuse.value: f"Need not file: {excuse.name.replace('_', ' ').lower()}" for excuse in Excuse
    },
}


class NotFiledFilter(filters.FilterSet):
    q = filters.CharFilter(label="Facility name or ID", method="search", max_length=120)
    group = filters.ChoiceFilter(
        label="Only",
        method="in_group",
        empty_label="All that must file",
        choices=list(GROUPS.items()),
    )

    def __init__(self, query: QueryDict, season: Season) -> None:
        self.season = season
        if query.get("group") == OVER_THRESHOLD:
            over = season.over_threshold_and_not_filed().values("facility")
            super().__init__(query, Facility.objects.filter(pk__in=over))
        elif (excuse := query.get("group")) in Excuse.values:
            super().__init__(query, excused(season.year).filter(excuse=excuse))
        else:
            super().__init__(query, season.facilities_not_filed())

    def search(self, facilities: QuerySet[Facility], name: str, text: str) -> QuerySet[Facility]:
        ids = facilities_with_id(text)
        return facilities.filter(pk__in=ids) if ids else facilities.filter(name__icontains=text)

    def in_group(self, facilities: QuerySet[Facility], name: str, key: str) -> QuerySet[Facility]:
        if key not in (DRAFT, NOT_STARTED):
            return facilities
        started = self.season.has_started
        return facilities.filter(started if key == DRAFT else ~started)

    def known_count(self) -> int | None:
        if not self.is_valid() or self.form.cleaned_data["q"]:
            return None
        season = self.season
        counts = {"": season.not_filed, NOT_STARTED: season.not_started, DRAFT: season.in_draft}
        return counts.get(self.form.cleaned_data["group"])


class NotFiledTable(BaseTable):
    name = tables.Column("Facility", linkify=True, order_by=("name", "pk"))
    district_id = tables.Column("Facility ID", default="", order_by=("district_id", "pk"))
    county = tables.Column("County", default="", order_by=("county", "name", "pk"))
    drafts = tables.Column("Report", empty_values=(), orderable=False)
    counts = tables.Column("Water board's count", empty_values=(), orderable=False)
    contact_name = tables.Column("Contact", default="", orderable=False)
    contact_phone = tables.Column("Phone", default="", orderable=False)
    contact_email = tables.Column("Email", default="", orderable=False)
    extensions = tables.Column("Extension", empty_values=(), orderable=False)
    year_rulings = tables.Column("Ruling", empty_values=(), orderable=False)

    def __init__(self, found: NotFiledFilter, may_extend: bool = True) -> None:
        self.may_extend = may_extend
        self.year = year = found.season.year
        self.title = f"{year} not filed"
        drafts = Report.objects.counted().filter(year=year)
        facilities = (found.qs if found.is_valid() else found.qs.none()).prefetch_related(
            Prefetch("reports", drafts, to_attr="drafts"),
            Prefetch("duplicates__reports", drafts, to_attr="drafts"),
            Prefetch("rulings", Ruling.objects.filter(year=year), to_attr="year_rulings"),
            Prefetch("board_counts", BoardCount.objects.filter(year=year), to_attr="counts"),
            Prefetch("adjustments", extensions(year), to_attr="extensions"),
            Prefetch("duplicates__adjustments", extensions(year), to_attr="extensions"),
        )
        super().__init__(
            CountedRows(facilities, found.known_count()), empty_text="No facility matches."
        )

    def render_drafts(self, record: Facility) -> str:
        if not (drafts := _of_every_entry(record, "drafts")):
            return "Not started"
        (draft,) = drafts
        if draft.is_being_keyed:
            return "Being keyed from paper"
        if draft.ready_at:
            return "Ready to sign"
        untouched = draft.origin == Origin.WATER_BOARD and not draft.edited_at
        return "Imported draft, not yet confirmed" if untouched else "In draft"

    def render_extensions(self, record: Facility) -> str:
        if not self.may_extend:
            return self.value_extensions(record)
        return format_html(
            '<a href="{}">{}<span class="visually-hidden"> for {}</span></a>',
            reverse("filing:extension", args=[record.pk, self.year.key]),
            self.value_extensions(record) or "Give one",
            record.name,
        )

    def value_extensions(self, record: Facility) -> str:
        days = [extension.due for extension in _of_every_entry(record, "extensions")]
        return f"To {day_text(max(days))}" if days else ""

    def render_year_rulings(self, value: list[Ruling]) -> str:
        return "".join(f"{ruling}: {ruling.reason}" for ruling in value)

    def render_counts(self, value: list[BoardCount]) -> str:
        if not value:
            return "None on file"
        return "Over the threshold" if value[0].over_threshold else "Under the threshold"


def _of_every_entry(facility: Facility, prefetched: str) -> list[Any]:
    entries = (facility, *facility.duplicates.all())
    return [row for entry in entries for row in getattr(entry, prefetched)]
