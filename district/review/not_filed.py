"""The facilities that have not filed for a year: their filters and their table."""

import django_filters as filters
import django_tables2 as tables
from django.db.models import Exists, OuterRef, Prefetch, QuerySet
from django.http import QueryDict
from django.urls import reverse
from django.utils.html import format_html

from aer.tables import Table
from district.review.listing import CountedRows, facilities_with_id
from district.review.season import Season
from emissions.models import Origin, Report
from facilities.models import Facility
from forms_reports.core.wording import day_text
from forms_reports.filing.positions import extensions
from forms_reports.models import Adjustment
from herds.models import BoardCount

NOT_STARTED, DRAFT, OVER_THRESHOLD = "not_started", "draft", "over_threshold"
GROUPS = {
    NOT_STARTED: "Not started",
    DRAFT: "In draft",
    OVER_THRESHOLD: "Over the reporting threshold",
}


class NotFiledFilter(filters.FilterSet):
    q = filters.CharFilter(label="Facility name or ID", method="search", max_length=120)
    group = filters.ChoiceFilter(
        label="Only", method="in_group", empty_label="All not filed", choices=list(GROUPS.items())
    )

    def __init__(self, query: QueryDict, season: Season) -> None:
        self.season = season
        if query.get("group") == OVER_THRESHOLD:
            over = season.over_threshold_and_not_filed().values("facility")
            super().__init__(query, Facility.objects.filter(pk__in=over))
        else:
            super().__init__(query, season.facilities_not_filed())

    def search(self, facilities: QuerySet[Facility], name: str, text: str) -> QuerySet[Facility]:
        ids = facilities_with_id(text)
        return facilities.filter(pk__in=ids) if ids else facilities.filter(name__icontains=text)

    def in_group(self, facilities: QuerySet[Facility], name: str, key: str) -> QuerySet[Facility]:
        if key == OVER_THRESHOLD:
            return facilities
        started = Exists(Report.objects.filter(facility=OuterRef("pk"), year=self.season.year))
        return facilities.filter(started if key == DRAFT else ~started)

    def known_count(self) -> int | None:
        if not self.is_valid() or self.form.cleaned_data["q"]:
            return None
        season = self.season
        counts = {"": season.not_filed, NOT_STARTED: season.not_started, DRAFT: season.in_draft}
        return counts.get(self.form.cleaned_data["group"])


class NotFiledTable(Table):
    name = tables.Column("Facility", linkify=True, order_by=("name", "pk"))
    district_id = tables.Column("Facility ID", default="", order_by=("district_id", "pk"))
    county = tables.Column("County", default="", order_by=("county", "name", "pk"))
    drafts = tables.Column("Report", empty_values=(), orderable=False)
    counts = tables.Column("Water board's count", empty_values=(), orderable=False)
    contact_name = tables.Column("Contact", default="", orderable=False)
    contact_phone = tables.Column("Phone", default="", orderable=False)
    contact_email = tables.Column("Email", default="", orderable=False)
    extensions = tables.Column("Extension", empty_values=(), orderable=False)

    def __init__(self, found: NotFiledFilter, may_extend: bool = True) -> None:
        self.may_extend = may_extend
        self.year = year = found.season.year
        self.title = f"{year} not filed"
        facilities = (found.qs if found.is_valid() else found.qs.none()).prefetch_related(
            Prefetch("reports", Report.objects.filter(year=year), to_attr="drafts"),
            Prefetch("board_counts", BoardCount.objects.filter(year=year), to_attr="counts"),
            Prefetch("adjustments", extensions(year).order_by("-due"), to_attr="extensions"),
        )
        super().__init__(
            CountedRows(facilities, found.known_count()), empty_text="No facility matches."
        )

    def render_drafts(self, value: list[Report]) -> str:
        if not value:
            return "Not started"
        (draft,) = value
        if draft.is_being_keyed:
            return "Being keyed from paper"
        if draft.ready_at:
            return "Ready to sign"
        untouched = draft.origin == Origin.WATER_BOARD and not draft.edited_at
        return "Imported draft, not yet confirmed" if untouched else "In draft"

    def render_extensions(self, value: list[Adjustment], record: Facility) -> str:
        if not self.may_extend:
            return self.value_extensions(value)
        return format_html(
            '<a href="{}">{}<span class="visually-hidden"> for {}</span></a>',
            reverse("filing:extension", args=[record.pk, self.year.key]),
            self.value_extensions(value) or "Give one",
            record.name,
        )

    def value_extensions(self, value: list[Adjustment]) -> str:
        return f"To {day_text(value[0].due)}" if value and value[0].due else ""

    def render_counts(self, value: list[BoardCount]) -> str:
        if not value:
            return "None on file"
        return "Over the threshold" if value[0].over_threshold else "Under the threshold"
