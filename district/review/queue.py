"""The queue of filed reports: its filters and its table."""

from datetime import date, datetime

import django_filters as filters
import django_tables2 as tables
from django.db.models import Q, QuerySet
from django.http import QueryDict
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html

from aer.tables import BaseTable, NumberColumn
from district.review.columns import FeeColumn, RatesColumn
from district.review.listing import CountedRows, facilities_with_id
from district.review.season import Season
from emissions.models import Report
from facilities.models import Duty, User
from forms_reports.core.wording import counted, joined
from forms_reports.filing.references import report_number_in
from forms_reports.models import AWAITING_REVIEW, Filing, Payment
from forms_reports.models.filings import FILED_STATUSES

WAITING, EVERY, ME, NOBODY = "waiting", "all", "me", "nobody"
STATUS_GROUPS = {
    WAITING: ("Waiting for review", AWAITING_REVIEW),
    EVERY: ("All filed", FILED_STATUSES),
    **{status.value: (status.label, (status,)) for status in FILED_STATUSES},
}
KINDS = {
    "clean": ("Clean", Q(is_clean=True)),
    "own_factors": ("With own factors", Q(own_factors__gt=0)),
    "warnings": ("With warnings", Q(warnings__gt=0)),
    "signed_again": ("Corrected or amended", Q(version__gt=1)),
    "late": ("Filed late", Q(late=True)),
    "owing": ("Owing money", Q(balance__gt=0)),
    "credit": ("In credit", Q(balance__lt=0, complete=True)),
    "incomplete": ("Waiting for rates", Q(complete=False)),
    "superseded_rates": ("On superseded rates", Q(superseded_rates=True)),
    "superseded_factors": ("On superseded factors", Q(superseded_factors=True)),
    "audited": ("Assessed after an audit", Q(audit__isnull=False)),
    "paper": ("Entered from paper", ~Q(keyed_by="")),
    "written_off": ("Written off", Q(written_off__gt=0)),
}


def active_staff() -> QuerySet[User]:
    return User.objects.who_may(Duty.REVIEW)


def reasons_to_look(filing: Filing) -> list[str]:
    """Everything that gave the report its place in the queue."""
    reasons = [
        f"entered from paper by {filing.keyed_by}" if filing.keyed_by else "",
        counted(filing.own_factors, "own factor") if filing.own_factors else "",
        counted(filing.warnings, "warning") if filing.warnings else "",
        f"version {filing.version}" if filing.version > 1 else "",
        "superseded rates" if filing.superseded_rates else "",
        "superseded factors" if filing.superseded_factors else "",
        "assessed after an audit" if filing.is_audited else "",
        f"{filing.largest_change:,}% change since the last report" if filing.largest_change else "",
    ]
    return list(filter(None, reasons))


class QueueFilter(filters.FilterSet):
    q = filters.CharFilter(label="Name, ID or reference", method="search", max_length=120)
    status = filters.ChoiceFilter(
        label="Status",
        method="in_status",
        empty_label=None,
        choices=[(key, label) for key, (label, _) in STATUS_GROUPS.items()],
    )
    kind = filters.ChoiceFilter(
        label="Only",
        method="of_kind",
        empty_label="Any report",
        choices=[(key, label) for key, (label, _) in KINDS.items()],
    )
    county = filters.ChoiceFilter(label="County", empty_label="Any county")
    assignee = filters.ChoiceFilter(label="Assigned to", method="assigned", empty_label="Anyone")

    def __init__(self, query: QueryDict, season: Season, user: User, staff: list[User]) -> None:
        data = query.copy()
        data["status"] = query.get("status") or WAITING
        super().__init__(data, Filing.objects.filter(year=season.year))
        self.season, self.user = season, user
        counties = [(row.county, row.county) for row in season.counties if row.county]
        others = [(person.pk, str(person)) for person in staff if person != user]
        self.filters["county"].extra["choices"] = counties
        self.filters["assignee"].extra["choices"] = [(ME, "Me"), (NOBODY, "Nobody"), *others]

    def search(self, filings: QuerySet[Filing], name: str, text: str) -> QuerySet[Filing]:
        if report := report_number_in(text):
            return filings.filter(Q(pk=report) | Q(facility__in=facilities_with_id(text)))
        if ids := facilities_with_id(text):
            return filings.filter(facility__in=ids)
        found = Q(name__icontains=text)
        if text[-1].isdigit():
            found |= Q(pk__in=Payment.objects.with_check_number(text).values("report"))
        return filings.filter(found)

    def in_status(self, filings: QuerySet[Filing], name: str, key: str) -> QuerySet[Filing]:
        return filings if key == EVERY else filings.filter(status__in=STATUS_GROUPS[key][1])

    def of_kind(self, filings: QuerySet[Filing], name: str, key: str) -> QuerySet[Filing]:
        return filings.filter(KINDS[key][1])

    def assigned(self, filings: QuerySet[Filing], name: str, key: str) -> QuerySet[Filing]:
        return filings.filter(assignee={ME: self.user.pk, NOBODY: None}.get(key, key))

    def known_count(self) -> int | None:
        """How many reports match, where the tallies can say so without counting them."""
        chosen = self.form.cleaned_data
        if not self.is_valid() or chosen["q"] or chosen["kind"] or chosen["assignee"]:
            return None
        return sum(
            getattr(row, status)
            for row in self.season.counties
            for status in STATUS_GROUPS[chosen["status"]][1]
            if chosen["county"] in ("", row.county)
        )


class QueueTable(BaseTable):
    """Every order ends in the key, so that no report falls between two pages."""

    choose = tables.Column("Select", empty_values=(), orderable=False, exclude_from_export=True)
    name = tables.Column("Facility", order_by=("name", "pk"))
    district_id = tables.Column("Facility ID", "facility__district_id", default="", visible=False)
    county = tables.Column("County", default="", order_by=("county", "-attention", "pk"))
    status = tables.Column("Status", order_by=("status", "-attention", "pk"))
    version = NumberColumn("Version", visible=False)
    attention = tables.Column("Worth a look", order_by=("attention", "-pk"))
    submitted_at = tables.Column("Signed", order_by=("submitted_at", "pk"))
    late = tables.Column("Filed late", visible=False)
    voc_tons = NumberColumn("VOC, tons", places=2, visible=False)
    pm_tons = NumberColumn("PM, tons", places=2, visible=False)
    nh3_tons = NumberColumn("NH3, tons", places=2, visible=False)
    fee = FeeColumn("Fee", order_by=("fee", "pk"))
    surcharge = FeeColumn("Surcharge", visible=False)
    paid = NumberColumn("Paid", places=2, visible=False)
    balance = FeeColumn("Balance", order_by=("balance", "pk"))
    rates = RatesColumn()
    assignee = tables.Column("Assigned to", empty_values=(), orderable=False)
    written_off = NumberColumn("Written off", places=2, visible=False)
    keyed_by = tables.Column("Entered from paper by", default="", visible=False)

    def __init__(self, found: QueueFilter) -> None:
        self.title = f"{found.season.year} review queue"
        self.all_selected = found.data.get("kind") == "clean"
        filings = (found.qs if found.is_valid() else found.qs.none()).order_by("-attention", "pk")
        rows = CountedRows(filings.prefetch_related("facility", "assignee"), found.known_count())
        hint = "" if found.data["status"] == EVERY else " To look further, set Status to All filed."
        super().__init__(rows, order_by="-attention", empty_text=f"No report matches.{hint}")

    def render_choose(self, record: Filing) -> str:
        return format_html(
            '<input type="checkbox" name="reports" value="{}" aria-label="Select {}"{}>',
            record.pk,
            record.name,
            " checked" if self.all_selected else "",
        )

    def render_name(self, record: Filing) -> str:
        return format_html(
            '<a href="{}">{}</a> <span class="hint d-block">{}</span>',
            reverse("review:report", args=[record.pk]),
            record.name,
            record.facility.survivor.district_id,
        )

    def value_name(self, value: str) -> str:
        return value

    def render_status(self, value: str, record: Filing) -> str:
        tone = Report(status=record.status).status_tone
        return format_html('<span class="tag tag-{}">{}</span>', tone, value)

    def value_status(self, value: str) -> str:
        return value

    def render_attention(self, record: Filing) -> str:
        reasons = joined(["clean" if record.is_clean else "", *reasons_to_look(record)])
        return reasons[:1].upper() + reasons[1:]

    def render_submitted_at(self, value: datetime, record: Filing) -> str:
        day = timezone.localdate(value)
        return format_html(
            '<span class="text-nowrap">{}</span>{}',
            f"{day:%b} {day.day}, {day.year}",
            format_html(' <span class="tag tag-warn">{}</span>', "Late") if record.late else "",
        )

    def value_submitted_at(self, value: datetime) -> date:
        return timezone.localdate(value)

    def value_late(self, value: bool) -> str:
        return "Yes" if value else "No"

    def render_assignee(self, value: User | None) -> str:
        return str(value or "Nobody")
