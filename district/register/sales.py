"""A farm changing hands. The buyer gets a facility of their own, so the two share no record."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta

from django.db import transaction
from django.db.models import Exists, F, OuterRef, QuerySet
from django.utils import timezone

from aer.core.errors import Refused
from aer.core.messages import Message
from district.register.locking import lock_for_change, require_current, rows_of
from district.register.setting_aside import set_aside
from emissions.core.terms import FacilityStatus
from emissions.models import Report, ReportingYear, Status
from facilities.models import Duty, Facility, LogEntry, RegisterChange, User
from facilities.models.facility import survivor_key
from facilities.related_rows import MOVES
from facilities.undo_journal import Journal
from forms_reports.core.wording import day_text
from forms_reports.filing.ledger import total_paid
from forms_reports.models import Filing

DAY = timedelta(days=1)
# What describes the place, and not its owner.
SITE_DETAILS = (
    "name", "district_id", "place_id", "description", "naics", "sic", "address", "city",
    "zip_code", "county", "latitude", "longitude", "hours_per_day", "days_per_week",
    "weeks_per_year",
)  # fmt: skip


@dataclass(frozen=True)
class Handover:
    """The buyer files for each year that ends on or after `files_from`.

    `signed_ahead` is the seller's last signed year, where that is what puts the buyer's off.
    """

    sold_on: date
    files_from: date
    signed_ahead: str = ""

    @property
    def first_year(self) -> str:
        years = ReportingYear.objects.filter(ends__gte=self.files_from, starts__lte=self.files_from)
        return str(years.first() or self.files_from.year)


def handover_of(seller: Facility, sold_on: date, *, seller_files: bool = False) -> Handover:
    """One report covers the year of a sale: the buyer's, unless the seller signed it or is to."""
    if sold_on > timezone.localdate():
        raise Refused("That day is in the future. Record the sale once it has happened.")
    if seller.bought_on and sold_on <= seller.bought_on:
        raise Refused(f"The seller bought it on {day_text(seller.bought_on)}. Give a later day.")
    files_from = sold_on
    if seller_files:
        year = ReportingYear.objects.filter(starts__lte=sold_on, ends__gte=sold_on).first()
        files_from = (year.ends if year else date(sold_on.year, 12, 31)) + DAY
    files_from = max(files_from, seller.files_from or files_from)
    signed = Report.objects.of(seller).exclude(status=Status.DRAFT)
    if last := signed.filter(year__ends__gte=files_from).order_by("year__ends").last():
        return Handover(sold_on, last.year.ends + DAY, last.year_id)
    return Handover(sold_on, files_from)


def drafts_lost(seller: Facility, handover: Handover) -> list[Report]:
    drafts = list(Report.objects.of(seller).filter(year__ends__gte=handover.files_from))
    for draft in drafts:
        _require_no_money(draft)
    return drafts


def said_to_be_sold() -> QuerySet[Facility]:
    """Those whose last signed report tells of a sale that staff have yet to record."""
    later = Filing.objects.filter(
        facility=OuterRef("facility"), year__starts__gt=OuterRef("year__starts")
    )
    sales = Filing.objects.filter(
        ~Exists(later),
        closed_on__lte=timezone.localdate(),
        report__facility_state=FacilityStatus.SOLD.value,
    )
    # A buyer may tell of the very sale by which they came to own it.
    others = sales.exclude(facility__bought_on__gte=F("closed_on"))
    return Facility.objects.operating().filter(pk__in=others.values(farm=survivor_key()))


@transaction.atomic
def record_sale(
    seller: Facility,
    sold_on: date,
    buyers_details: Mapping[str, str],
    reason: str,
    *,
    seller_files: bool = False,
    by: User,
) -> RegisterChange:
    """`sold_on` is the buyer's first day. The change's `other` is the buyer's facility."""
    by.require(Duty.KEEP_REGISTER)
    journal, (seller,) = Journal(by, reason), lock_for_change(seller)
    require_current(seller)
    handover = handover_of(seller, sold_on, seller_files=seller_files)
    journal.update(seller, sold_on=sold_on, files_until=handover.files_from)
    buyer = Facility.objects.create(
        **{name: getattr(seller, name) for name in SITE_DETAILS} | dict(buyers_details),
        bought_from=seller,
        bought_on=sold_on,
        files_from=handover.files_from,
    )
    return _divide(
        journal, RegisterChange.Kind.SALE, Message("Recorded the sale"), seller, buyer, handover
    )


@transaction.atomic
def correct_sale(
    buyer: Facility, sold_on: date, reason: str, *, seller_files: bool = False, by: User
) -> RegisterChange:
    """Another day, or another filer for its year. The buyer keeps their people and their work."""
    by.require(Duty.KEEP_REGISTER)
    assert buyer.bought_from
    journal, (seller, buyer) = Journal(by, reason), lock_for_change(buyer.bought_from, buyer)
    require_current(buyer)
    handover = handover_of(seller, sold_on, seller_files=seller_files)
    if (sold_on, handover.files_from) == (buyer.bought_on, buyer.files_from):
        raise Refused("That is what is recorded already.")
    journal.update(seller, sold_on=sold_on, files_until=handover.files_from)
    journal.update(buyer, bought_on=sold_on, files_from=handover.files_from)
    kind = RegisterChange.Kind.SALE_CORRECTION
    return _divide(journal, kind, Message("Corrected the sale, to be"), seller, buyer, handover)


def void_buyer(buyer: Facility, by: User) -> None:
    """The first step in undoing a sale. The buyer's people can still read what they signed."""
    assert buyer.bought_from
    scrap = Journal(by, "The sale was undone")  # An undoing is final, so its steps are not kept.
    scrap.update(buyer, sold_on=buyer.bought_on, files_until=buyer.files_from)
    has_signed = buyer.filings.exists()
    for report in Report.objects.of(buyer):
        _require_no_money(report)
        set_aside(scrap, report)
    for label, follows in MOVES.items():
        if follows.grants_access and not (has_signed and label == "facilities.Membership"):
            for row in rows_of(label, buyer):
                scrap.remove(row)
    _hand_over_rows(scrap, buyer, buyer.bought_from, everything=True)


def keep_to_own_years(journal: Journal, owner: Facility) -> None:
    """Set aside its drafts of another owner's years, and take up again those of its own."""
    reports = Report.objects.filter(facility__in=owner.entries()).select_related("year")
    for report in reports.counted():
        if not owner.files_for(report.year.ends):
            if report.status != Status.DRAFT:
                raise Refused(f"The {report} has been signed, so that year must stay that owner's.")
            _require_no_money(report)
            set_aside(journal, report)
    for draft in reports.filter(set_aside=True, status=Status.DRAFT).order_by("-edited_at"):
        if owner.files_for(draft.year.ends) and not reports.counted().filter(year=draft.year):
            journal.update(draft, set_aside=False)


def _divide(
    journal: Journal, kind: str, done: str, seller: Facility, buyer: Facility, handover: Handover
) -> RegisterChange:
    for owner in (seller, buyer):
        keep_to_own_years(journal, owner)
    _hand_over_rows(journal, seller, buyer)
    _hand_over_rows(journal, buyer, seller, dated_only=True)
    summary = Message(
        "{done} on {day}; the buyer files from {year}",
        done=done,
        day=handover.sold_on,
        year=handover.first_year,
    )
    LogEntry.objects.create(
        user=journal.by, facility=buyer, text=Message("{sentence}.", sentence=summary)
    )
    return journal.close(kind, seller, summary, buyer)


def _hand_over_rows(
    journal: Journal,
    origin: Facility,
    to: Facility,
    *,
    dated_only: bool = False,
    everything: bool = False,
) -> None:
    """The rows that describe the farm. One of a year goes to the owner who files for it."""
    for label, follows in MOVES.items():
        for row in rows_of(label, origin) if follows.to_buyer else ():
            year = getattr(row, "year", None)
            is_theirs = everything or (to.files_for(year.ends) if year else not dated_only)
            key = {name: row.serializable_value(name) for name in follows.unique_with}
            if is_theirs and not (key and rows_of(label, to).filter(**key).exists()):
                journal.update(row, facility_id=to.pk)


def _require_no_money(report: Report) -> None:
    if total_paid(report):
        raise Refused(
            f"Money has been paid on the {report}, which this would set aside. Move that payment "
            "to another report of the same owner, or reverse it, first."
        )
