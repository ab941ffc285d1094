"""Bills that release 1.0 worked out, in a district that it backed up."""

from datetime import date
from decimal import Decimal
from pathlib import Path

from django.core.management import call_command

from district.integrity import all_faults
from facilities.jobs import run_waiting_jobs
from facilities.models import OutgoingMail, User
from forms_reports.filing.ledger import record_payment
from forms_reports.filing.reversals import reverse_adjustment
from forms_reports.models import Adjustment, Filing, Tally
from forms_reports.tasks import catch_up_bills
from tests.support.filing import amend, change_2025, owed, pacific
from tests.support.forms import submit
from tests.support.people import client_for

PAGE = "/district/surcharge-rule/"


def surcharges():
    return dict(Filing.objects.values_list("name", "surcharge"))


def test_they_keep_their_surcharges_until_staff_apply_the_present_rule(transactional_db):
    call_command("restore", Path(__file__).parent / "releases" / "1.0.0-busy.backup", verbosity=0)
    staff, before = User.objects.administrators().get(), surcharges()
    reports = {filing.name: filing.report for filing in Filing.objects.all()}
    admin, bounced = client_for(staff), reports["Check bounced, amended up"]

    catch_up_bills.call()
    run_waiting_jobs()
    change_2025(staff, due=date(2062, 5, 1))
    change_2025(staff, due=date(2026, 5, 15))
    for report in reports.values():
        record_payment(report, staff, Decimal(1))
    amend(bounced, bounced.facility.signers().get(), at=pacific(2026, 12, 1))

    assert surcharges() == before
    assert PAGE in admin.get("/review/").text
    listed = {bill.facility[:-9]: bill.change for bill in admin.get(PAGE).context["impact"].bills}
    # 15% of all $1,100 becomes 15% of the $100 added; $250.25 that came on time now counts.
    assert listed == {"Check bounced, amended up": -150, "Late, part paid ahead": Decimal("-37.54")}

    submit(admin, PAGE, which="all", reason="The board adopted the rule")

    assert surcharges() == {name: was + listed.get(name, 0) for name, was in before.items()}
    assert OutgoingMail.objects.filter(body__contains="The board adopted").count() == 2
    assert PAGE not in admin.get("/review/").text
    for adjustment in Adjustment.objects.all():
        reverse_adjustment(adjustment, staff, "Not yet")
    assert surcharges() == before
    assert (owed(bounced), list(all_faults())) == (1264, [])
    assert {tally.county for tally in Tally.objects.all()} == {
        "Orange",
        "Riverside",
        "San Bernardino",
    }
