"""A district in which each farm has had a different kind of season, and what each of them owes."""

from datetime import date
from decimal import Decimal

from district.fees.publishing import publish_schedule
from district.forms import digest
from district.program.changes import YEAR_FIELDS, change_year
from district.program.saving import values_of
from emissions.editing import editing
from emissions.models import FacilityDetails, Report, ReportingYear
from emissions.reading import report_data
from emissions.workspace import Workspace
from facilities.models import Agency, Role, StaffRole, User
from forms_reports.core.schedules import Schedule
from forms_reports.filing.amending import start_amendment
from forms_reports.filing.audits import issue_assessment
from forms_reports.filing.corrections import correct_rates
from forms_reports.filing.ledger import balance, move_payment, record_payment, reverse_payment
from forms_reports.filing.relief import grant_extension, waive_surcharge, write_off_balance
from forms_reports.filing.reopening import reopen_report
from forms_reports.filing.reversals import reverse_adjustment
from forms_reports.filing.review import add_comment, return_report, start_review
from forms_reports.filing.tallies import year_totals
from inventory.changes import finalize_inventory
from inventory.demo import create_2023_inventory
from tests.support.filing import (
    accept,
    amend,
    attach,
    pacific,
    set_ammonia_rate,
    set_throughput,
    sign,
    store_ammonia_report,
)
from tests.support.people import make_facility, make_user
from tests.support.reports import data_with, process, store_report

COUNTIES = ("Riverside", "riverside", "RIVERSIDE County", "San Bernardino", "san bernardino")
TOTALS = ("filed", "accepted", "late", "incomplete", "nh3_tons", "fee", "surcharge", "balance")


def make_busy_district():
    """Reports for 2025 are due on May 1, 2026, at a dollar for each pound."""
    Agency(pk=1, name="Example Air District").save()
    staff = make_user("administrator", staff_role=StaffRole.ADMINISTRATOR)
    set_ammonia_rate(1)
    numbers = iter(range(10, 100))

    def farm(name, data=None):
        number = next(numbers)
        county = COUNTIES[number % len(COUNTIES)]
        facility = make_facility(name, f"9990{number}", county=county)
        signer = make_user(f"signer{number}", facility, Role.SIGNER)
        return store_report(facility, data) if data else store_ammonia_report(facility), signer

    def pay(report, amount, month, day, **options):
        return record_payment(report, staff, Decimal(amount), at=on(month, day), **options)

    report, signer = farm("Paid and accepted")
    attach(report)
    pay(report, "400", 1, 15, kind="toxics")
    sign(report, signer, make_pdf=True)
    pay(report, "600", 5, 1)
    accept(report, staff)

    report, signer = farm("Late, part paid ahead")
    pay(report, "250.25", 4, 1)
    sign(report, signer, on(6, 15))
    start_review(report, staff)

    report, signer = farm("Late, then amended up and down")
    sign(report, signer, on(5, 20))
    amend(report, signer, 2000, on(7, 1))
    amend(report, signer, 1500, on(9, 1))

    report, signer = farm("Amended down and refunded")
    sign(report, signer)
    pay(report, "1000", 5, 1)
    accept(report, staff)
    amend(report, signer, 700, on(6, 1))
    pay(report, "200", 6, 10, kind="refund")

    report, signer = farm("Check bounced, amended up")
    sign(report, signer)
    bounced = pay(report, "1000", 5, 1)
    amend(report, signer, 1100, on(8, 1))
    reverse_payment(bounced, staff, "The check bounced", at=on(8, 5))

    report, signer = farm("Returned, then corrected in another county")
    sign(report, signer)
    add_comment(report, staff, "Recount this", reference="ES1-P1")
    return_report(report, staff, 1)
    set_throughput(report, signer, 3000)
    with editing(Workspace(report, signer), "Changed the county"):
        FacilityDetails.objects.filter(report=report).update(county="ORANGE")
    sign(report, signer, on(7, 10))

    report, signer = farm("Still returned")
    sign(report, signer, on(5, 10))
    return_report(report, staff, 1, "Attach the source test")

    report, signer = farm("Still amending")
    sign(report, signer)
    accept(report, staff)
    start_amendment(report, signer, "Recounted")
    set_throughput(report, signer, 9000)

    report, signer = farm("A draft with an installment")
    pay(report, "50", 2, 1, kind="criteria")

    sign(*farm("Awaiting rates", data_with(process())))

    report, signer = farm("Assessed once rates were set", data_with(process(), year="2024"))
    sign(report, signer, pacific(2025, 6, 20))
    rates = Schedule(format=1, name="Ammonia only", toxics={"NH3": {"rate": "0.03"}})
    publish_schedule(ReportingYear.objects.get(key="2024"), rates, None, staff)

    year = ReportingYear.objects.get(key="2025")
    values = values_of(year, YEAR_FIELDS)
    change_year(year, values | {"due": date(2026, 5, 15)}, digest(values), staff)

    inventory = create_2023_inventory(staff)
    finalize_inventory(inventory, staff, inventory.revision)


def put_bills_right():
    """One of each adjustment, on the busy district."""
    staff, year = User.objects.administrators().get(), ReportingYear.objects.get(key="2025")
    reports = {report.facility.name: report for report in year.reports.all()}
    late, accepted = reports["Late, part paid ahead"], reports["Paid and accepted"]
    waive_surcharge(late, staff, Decimal(20), "A first offense")
    write_off_balance(late, staff, Decimal(5), "Too small to chase")
    extension = grant_extension(late.facility, year, staff, date(2026, 5, 30), "A flood")
    reverse_adjustment(extension, staff, "Another farm's flood")
    move_payment(late.payments.get(), reports["Still returned"], staff, "The wrong farm")
    issue_assessment(late, staff, report_data(reports["Still amending"]), "A recount")
    reopen_report(accepted, staff, "The wrong signer")
    set_ammonia_rate(2)
    correct_rates(year, staff, "The rate was mistyped")


def on(month, day):
    return pacific(2026, month, day, 12)


def accounts():
    """What each farm owes, and each year's totals."""
    reports = Report.objects.select_related("facility").order_by("pk")
    years = sorted({report.year_id for report in reports})
    return {
        **{
            r.facility.name: [r.status, f"{balance(r).paid:.2f}", f"{balance(r).amount:.2f}"]
            for r in reports
        },
        **{year: {name: str(year_totals(year)[name]) for name in TOTALS} for year in years},
    }
