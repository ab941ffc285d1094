"""A district in which every change can be made, and as many as possible meet on the same rows."""

from datetime import date, timedelta
from decimal import Decimal
from types import SimpleNamespace

from allauth.mfa.models import Authenticator
from django.utils import timezone

from api.tokens import create_token
from district.editions.drafts import start_draft, without_activity
from district.exports.archives import request_archive
from district.models import PdfArchive
from district.register.merges import merge_facilities
from district.register.sales import record_sale
from emissions.models import FactorEdition, ReportingYear, StoredFile
from emissions.reading import report_data
from emissions.report_files import export_report
from facilities.invitations import invite
from facilities.membership import ask_for_access
from facilities.models import Agency, Membership, OutgoingMail, Role, StaffRole
from forms_reports.filing.amending import start_amendment
from forms_reports.filing.corrections import correct_rates
from forms_reports.filing.ledger import record_payment
from forms_reports.filing.relief import waive_surcharge
from forms_reports.filing.review import add_comment, assign
from forms_reports.filing.tallies import save_filing
from herds.models import Upload
from herds.staging import receive_file
from herds.tasks import import_herds, start_import, start_undo
from inventory.demo import create_2023_inventory
from tests.herds.sheets import as_text
from tests.pairs.billing import add_deposits
from tests.pairs.enrolling import add_enrolling
from tests.pairs.paper import add_paper
from tests.support.filing import (
    accept,
    attach,
    filing_of,
    fresh,
    pacific,
    set_ammonia_rate,
    set_throughput,
    sign,
    store_ammonia_report,
)
from tests.support.people import make_facility, make_user
from tests.support.reports import data_with, process, store_report

LATE = pacific(2026, 6, 15)


def make_world():
    """One signer's farms have 2025 reports: a draft, and one signed, amending and accepted."""
    w = SimpleNamespace()
    Agency(pk=1, name="Example Air District").save()
    w.year = ReportingYear.objects.get(key="2025")
    set_ammonia_rate(1)
    w.farm, w.signed_farm, w.amending_farm, w.idle_farm, w.accepted_farm = farms = [
        make_facility(f"Farm {number}", f"99900{number}", county=county)
        for number, county in enumerate(
            ("Riverside", "Riverside", "Orange", "Orange", "Riverside"), 1
        )
    ]
    _add_people(w, farms)
    _add_reports(w)
    add_enrolling(w)
    add_paper(w)
    _add_register_changes(w)
    add_deposits(w)
    _add_uploads(w)
    _add_district_work(w)
    return w


def _add_people(w, farms):
    w.administrator = make_user("administrator", staff_role=StaffRole.ADMINISTRATOR)
    w.deputy = make_user("deputy", staff_role=StaffRole.ADMINISTRATOR)
    w.signer, w.newcomer = make_user("signer"), make_user("newcomer")
    w.partner = make_user("partner", w.farm, Role.SIGNER)
    Membership.objects.bulk_create(
        Membership(facility=farm, user=w.signer, role=Role.SIGNER) for farm in farms
    )
    Authenticator.objects.create(user=w.partner, type="totp", data={})
    w.partnership = w.partner.memberships.get()
    w.invitation = invite(w.newcomer.email, w.farm, Role.VIEWER, by=w.partner)
    w.staff_invitation = invite(w.newcomer.email, None, StaffRole.REVIEWER, by=w.deputy)
    invite("clerk@example.com", None, StaffRole.CASHIER, by=w.deputy)
    w.stranger_invitation = invite("stranger@example.com", w.farm, Role.VIEWER, by=w.partner)
    ask_for_access(w.newcomer, w.farm, Role.PREPARER, "")
    w.access_request = w.newcomer.access_requests.get()
    create_token(w.deputy, "Finance", read_only=False, days=7)
    w.api_token = w.deputy.api_tokens.get()


def _add_reports(w):
    draft, amending = store_ammonia_report(w.farm), store_ammonia_report(w.amending_farm)
    signed = store_report(w.signed_farm, data_with(process()))  # It waits for a rate for VOC.
    attach(draft)
    w.report_file = export_report(report_data(draft))
    w.submission = sign(signed, w.signer, LATE)
    sign(amending, w.signer, LATE)
    start_amendment(amending, w.signer, "Recounted")
    set_throughput(amending, w.signer, 2000)
    w.payment = record_payment(signed, w.deputy, Decimal(100))
    w.comment = add_comment(signed, w.deputy, "Recount")
    assign(amending, w.deputy, w.deputy)
    accepted = store_ammonia_report(w.accepted_farm)
    sign(accepted, w.signer, LATE)
    accept(accepted, w.deputy)
    w.waiver = waive_surcharge(amending, w.deputy, Decimal(1), "A first offense")
    set_ammonia_rate(2)
    w.correction = correct_rates(w.year, w.deputy, "Mistyped")
    w.rates = set_ammonia_rate(3)
    save_filing(filing_of(accepted), earlier_rule=True)
    w.draft, w.signed, w.amending, w.accepted = map(fresh, (draft, signed, amending, accepted))
    w.recount = report_data(w.amending)
    StoredFile.keep(b"Attached to nothing")


def _add_register_changes(w):
    seller, duplicate = make_facility("Sold", "999021"), make_facility("Twice", "999022")
    w.sale = record_sale(seller, date(2024, 6, 1), {"owner": "Buyer"}, "Sold", by=w.deputy)
    w.merge = merge_facilities(w.amending_farm, duplicate, "Entered twice", by=w.deputy)


def _add_uploads(w):
    w.herd_file = as_text(
        [
            ["Facility ID", "Facility Name", "Milking cows"],
            *([f"99900{number}", f"Farm {number}", 900] for number in (4, 3, 2, 1)),
            ["", "Newcomer Dairy", 900],
        ]
    )
    preview, started = (receive_file(w.deputy, "herds.csv", w.herd_file, w.year) for _ in range(2))
    start_import(started, w.deputy)
    w.imported, w.undoing = (_imported(w, f"Imported Dairy {n}") for n in (1, 2))
    start_undo(w.undoing, w.deputy)
    Upload.objects.update(uploaded_at=timezone.now() - timedelta(days=90))
    w.preview, w.started = Upload.objects.get(pk=preview.pk), Upload.objects.get(pk=started.pk)
    w.preview.rows.filter(facility=w.idle_farm).update(
        choice="open", facility=None, favorite=w.idle_farm.pk
    )
    w.row = w.preview.rows.get(number=5)


def _imported(w, name):
    upload = receive_file(w.deputy, "new.csv", as_text([["Name", "Heifers"], [name, 90]]), w.year)
    upload.rows.update(choice="create")
    start_import(upload, w.deputy)
    import_herds.call(upload.pk)
    return upload


def _add_district_work(w):
    w.edition = FactorEdition.objects.get(pk=w.year.edition_id)
    retired = without_activity(w.edition.data, "58d").but(key="next", name="Next")
    w.edition_draft = start_draft(retired, w.edition, w.deputy)
    w.spare_year = year_numbered(2021, w.edition)
    w.spare_year.save()
    w.inventory = create_2023_inventory(w.deputy)
    w.archive = request_archive(w.year, w.deputy)
    PdfArchive.objects.update(asked_at=timezone.now() - timedelta(days=90))
    w.mail = OutgoingMail.objects.earliest("pk")


def year_numbered(number, edition):
    return ReportingYear(
        key=str(number),
        starts=date(number, 1, 1),
        ends=date(number, 12, 31),
        due=date(number + 1, 5, 1),
        due_source="Invented",
        due_standing="illustrative",
        edition=edition,
    )
