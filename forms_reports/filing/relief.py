"""Easing one farm's bill: an extension, a waiver or a write-off."""

from datetime import date, datetime
from decimal import Decimal
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from aer.core.decimals import dollars, round_to
from aer.core.errors import Refused
from aer.locks import lock_against_deletion
from emissions.core.editions import Year
from emissions.editing import lock_farm, locked
from emissions.models import Report, ReportingYear
from facilities.models import Facility, User
from forms_reports.core import causes
from forms_reports.core.wording import day_text
from forms_reports.filing.adjusting import announce_made, drafted, of_report, signed_bill
from forms_reports.filing.assessment import open_bill, resettle
from forms_reports.filing.balances import Balance
from forms_reports.filing.bills import Basis
from forms_reports.filing.positions import due_dates
from forms_reports.models import Adjustment, AdjustmentKind, Filing


@transaction.atomic
def grant_extension(
    facility: Facility,
    year: ReportingYear,
    user: User,
    due: date,
    reason: str,
    *,
    token: UUID | None = None,
    at: datetime | None = None,
) -> Adjustment:
    """Before or after the farm files. It keeps the year's closing hour."""
    at = at or timezone.now()
    if not lock_against_deletion(ReportingYear.objects.filter(pk=year.pk)):
        raise Refused(f"{year} is no longer a reporting year.")
    facility = lock_farm(facility).survivor
    if not facility.files_for(year.ends):
        raise Refused(f"Another owner of {facility.name} files its {year} report.")
    report = Report.objects.of(facility).filter(year=year).first()
    filing = report and open_bill(locked(report), at)
    entries = {"facility_id": facility.pk, "year_id": year.pk, "due": due}
    extension = drafted(AdjustmentKind.EXTENSION, user, reason, at, token, **entries)
    if extension.pk:
        return extension
    if due <= (present := due_of(facility, year.pk).due):
        raise Refused(
            f"This report is already due on {day_text(present)}. Choose a later day or, to shorten "
            "an extension, reverse it first."
        )
    return _grant(extension, filing or None, causes.EXTENDED.format(day=day_text(due)))


@transaction.atomic
def waive_surcharge(
    report: Report,
    user: User,
    amount: Decimal | None,
    reason: str,
    *,
    token: UUID | None = None,
    at: datetime | None = None,
) -> Adjustment:
    """With no amount, all that the versions signed so far come to, whatever the rates become."""
    filing = signed_bill(report, at := at or timezone.now())
    amount = None if amount is None else round_to(Decimal(amount), 2)
    entries = of_report(report) | {"amount": amount}
    waiver = drafted(AdjustmentKind.WAIVER, user, reason, at, token, **entries)
    if waiver.pk:
        return waiver
    if not can_be_waived(filing):
        raise Refused("This report has no surcharge to waive.")
    if amount is not None and not 0 < amount <= filing.surcharge:
        raise Refused(f"Waive more than zero, and at most the {dollars(filing.surcharge)} charged.")
    part = "all" if amount is None else dollars(amount)
    return _grant(waiver, filing, causes.WAIVED.format(part=part))


@transaction.atomic
def write_off_balance(
    report: Report,
    user: User,
    amount: Decimal,
    reason: str,
    *,
    token: UUID | None = None,
    at: datetime | None = None,
) -> Adjustment:
    filing = signed_bill(report, at := at or timezone.now())
    entries = of_report(report) | {"amount": (amount := round_to(Decimal(amount), 2))}
    write_off = drafted(AdjustmentKind.WRITE_OFF, user, reason, at, token, **entries)
    if write_off.pk:
        return write_off
    if not (owed := Balance.of(filing).owed):
        raise Refused("This report has no balance to write off.")
    if not 0 < amount <= owed:
        raise Refused(f"Write off more than zero, and at most the {dollars(owed)} that is owed.")
    return _grant(write_off, filing, causes.WRITTEN_OFF.format(amount=dollars(amount)))


def can_be_waived(filing: Filing) -> bool:
    """A late report that waits for its rates has a surcharge to come."""
    if filing.surcharge or filing.complete or not filing.late:
        return bool(filing.surcharge)
    return all(waiver.amount is not None for waiver in Basis.of(filing).ledger.waivers)


def due_of(facility: Facility, year: str) -> Year:
    if filing := Filing.objects.filter(facility__in=facility.entries(), year=year).first():
        return Basis.of(filing).due
    farm = facility.survivor_id
    return due_dates([farm], [ReportingYear.objects.get(pk=year)])[farm, year]


def _grant(relief: Adjustment, filing: Filing | None, news: str) -> Adjustment:
    if filing:
        relief.submission = filing.submission
        relief.versions = len(Basis.of(filing).history.versions)
    relief.save()
    if filing:
        resettle(filing, relief.by, relief.at, news, tell=False)
    return announce_made(relief, news)
