"""Farms beside the sixty-five, on which to try each change to the register, and its undoing."""

from datetime import datetime, timedelta
from decimal import Decimal

from district.demo.farms import Farm
from district.register.rulings import close_facility, rule_on_year
from district.register.sales import record_sale
from emissions.models import Report, ReportingYear
from emissions.writing import create_reports
from facilities.models import Facility, Membership, Role, User
from forms_reports.filing.ledger import record_payment
from forms_reports.filing.signing import submit_report

# Each has the herd of one of the sixty-five, and an ID of its own.
MODEL, FIRST_ID = Farm(2), 999101


def add_register_stories(season: ReportingYear, signer: User, staff: User, at: datetime) -> None:
    """`signer` works for them all, and `at` is a time at which the season's report is on time."""
    names = ("Twin Gates", "Twin Gates Ranch", "Windmill", "Old Barn", "Dry Well", "Quiet Meadow")
    twin, duplicate, for_sale, sold, closed, exempt = (
        _add_facility(name, FIRST_ID + number, signer) for number, name in enumerate(names)
    )
    Facility.objects.filter(pk=duplicate.pk).update(address=twin.address, owner=twin.owner)
    for facility in (twin, duplicate, for_sale):
        facility.refresh_from_db()
        submit_report(_draft(facility, season, at), signer, at=at, make_pdf=False)
    record_payment(duplicate.reports.get(), staff, Decimal(500), check_number="7001", at=at)

    _draft(sold, season, at)
    buyer = {"owner": "Example New Owners", "contact_email": "buyer@example.com"}
    record_sale(sold, season.starts + timedelta(90), buyer, "The deed was recorded.", by=staff)
    close_facility(closed, season.starts - timedelta(30), "The herd was auctioned.", by=staff)
    rule_on_year(exempt, season, "It kept no animals that year.", is_exempt=True, by=staff)


def _add_facility(name: str, number: int, signer: User) -> Facility:
    facility = MODEL.facility()
    facility.name, facility.owner = f"Example {name} Dairy", f"Example {name} Holdings"
    facility.district_id, facility.place_id = str(number), ""
    facility.address = f"{number % 1000} Example Lane"
    facility.save()
    Membership.objects.create(facility=facility, user=signer, role=Role.SIGNER)
    return facility


def _draft(facility: Facility, year: ReportingYear, at: datetime) -> Report:
    report = Report(facility=facility, year=year, edited_at=at)
    create_reports(
        [(report, MODEL.report(facility, year.key, year.edition.data, with_files=False))]
    )
    return report
