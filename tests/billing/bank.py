"""Bank files, and farms that owe."""

import csv
import io
from datetime import date

from billing.deposits.allocations import held_items
from billing.deposits.importing import receive_file, start_recording
from billing.deposits.integrity import deposit_faults
from billing.models import Item
from district.integrity.filings import filing_faults
from district.integrity.tallies import tally_faults
from facilities.models import Membership, Role
from tests.support.filing import sign, store_ammonia_report
from tests.support.people import make_facility

DAY = date(2026, 6, 20)
HEADINGS = ["Date", "Check #", "Payer", "Reference", "Facility ID", "Amount"]


def as_csv(rows):
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue().encode()


def check(number, amount, reference="", district_id="", payer="", day=DAY):
    return [day, number, payer, reference, district_id, amount]


def preview_of(user, rows, name="bank.csv"):
    return receive_file(user, name, as_csv(rows), received_on=DAY)


def deposit_of(user, rows, name="bank.csv"):
    start_recording(deposit := preview_of(user, rows, name), user)
    deposit.refresh_from_db()
    return deposit


def bank(user, *checks):
    return deposit_of(user, [HEADINGS, *checks])


def owing(signer, number, dollars, at=None):
    """A 2025 report of a new farm, signed on time unless `at` says otherwise."""
    farm = make_facility(f"Farm {number}", f"8000{number:02}")
    Membership.objects.create(facility=farm, user=signer, role=Role.SIGNER)
    sign(report := store_ammonia_report(farm, dollars), signer, at)
    return report


def held():
    assert [*deposit_faults(), *filing_faults(), *tally_faults()] == []
    return [found.held for found in held_items(Item.objects.all())]
