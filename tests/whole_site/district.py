"""A district with one of everything, and something awkward typed into every text field."""

import json
from datetime import date
from decimal import Decimal
from types import SimpleNamespace
from uuid import uuid4

from django.utils import timezone

from api.models import Token
from api.tokens import create_token
from billing.deposits.placing import place
from billing.models import Placement
from district.editions.drafts import start_draft
from district.exports.archives import make_archive, request_archive
from district.models import PdfArchive
from district.register.sales import record_sale
from emissions.core.editions import AddedClass
from emissions.editing import editing
from emissions.models import Attachment, FactorEdition, ReportingYear
from emissions.report_files import import_report
from emissions.workspace import Workspace
from facilities.invitations import invite
from facilities.membership import ask_for_access
from facilities.models import AccessRequest, Agency, Facility, Role, StaffRole, User
from forms_reports.core.schedules import illustrative_schedule
from forms_reports.filing.amending import start_amendment
from forms_reports.filing.audits import issue_assessment
from forms_reports.filing.corrections import correct_rates
from forms_reports.filing.ledger import record_payment, reverse_payment
from forms_reports.filing.relief import grant_extension, write_off_balance
from forms_reports.filing.reversals import reverse_adjustment
from forms_reports.filing.review import add_comment, return_report
from forms_reports.filing.signing import mark_ready
from forms_reports.paper.keying import MailedReport, start_keying
from inventory.demo import create_2023_inventory
from inventory.models import Inventory
from tests.billing.bank import deposit_of
from tests.herds.sheets import uploaded
from tests.support.filing import accept, filing_of, set_throughput, sign
from tests.support.full_report import full_report
from tests.support.people import client_for, make_facility, make_user
from tests.whole_site.enrolling import add_enrolling

AWKWARD = "=1<blink x='\">é\r\nBcc:&"
INTERNAL_NOTE = "For staff eyes only"


def awkward(words):
    """A formula, markup, quotes, an accent and a line break, short enough for any field."""
    return (AWKWARD + words)[:30]


def build_district():
    """Its one report has been signed, returned, corrected and accepted, and is being amended."""
    Agency(pk=1, name=AWKWARD, address=AWKWARD, phone=AWKWARD, payment_instructions=AWKWARD).save()
    Agency.objects.update(public_lookup=True, screening_contact=AWKWARD)
    facility = make_facility()
    users = {role.value: make_user(role.value, facility, role) for role in Role}
    users |= {role.value: make_user(role.value, staff_role=role) for role in StaffRole}
    users["neighbor"] = make_user("neighbor", make_facility("Other Farm", "999002"), Role.SIGNER)
    User.objects.update(name=AWKWARD)
    Facility.objects.filter(pk=facility.pk).update(name=AWKWARD, city=AWKWARD, county=AWKWARD)
    for row in (facility, *users.values()):
        row.refresh_from_db()
    signer, reviewer, administrator = users["signer"], users["reviewer"], users["administrator"]

    year = ReportingYear.objects.get(key="2025")
    rates = illustrative_schedule().but(name=AWKWARD, source=AWKWARD)
    schedule = year.schedules.create(document=rates.model_dump_json())
    report = _filed_report(facility, users)
    year.schedules.create(document=rates.but(toxics_base_fee=Decimal(7)).model_dump_json())
    correction = correct_rates(year, administrator, AWKWARD)
    extension = grant_extension(facility, year, reviewer, date(2026, 5, 9), AWKWARD)
    reverse_adjustment(write_off_balance(report, administrator, 1, AWKWARD), administrator, AWKWARD)
    signed = filing_of(report).statement.report
    issue_assessment(report, reviewer, signed.but(sources=signed.sources[1:]), AWKWARD)
    start_amendment(report, signer, AWKWARD)
    with editing(Workspace(report, signer), "Changed a comment"):
        report.substances.update(comment=AWKWARD * 2)
    reverse_payment(record_payment(report, reviewer, Decimal(5)), reviewer, AWKWARD)

    ask_for_access(make_user("asker"), facility, Role.VIEWER, AWKWARD)
    create_token(signer, AWKWARD, read_only=True, days=7)
    Token.objects.update(ending="0a1b")  # Four random characters may spell a word.
    edition = FactorEdition.objects.get(key="2022")
    create_2023_inventory(reviewer)
    farm = {"place_id": "900001", "name": AWKWARD, "county": AWKWARD, "head": {"heifers": 5}}
    counts = {"dairy": {"farms": [farm], "head_source": AWKWARD}}
    inputs = json.dumps({"format": 1, "year": 2025, "name": AWKWARD, "categories": counts})
    draft_inventory = Inventory.objects.create(name=AWKWARD, year=2025, inputs=inputs)
    sheet = [["Place ID", "Nombre", "Vaquillas"], [900001, AWKWARD, 5]]
    checks = [["Check", "Payer", "Memo", "Amount"], [7, AWKWARD, AWKWARD, 2]]
    deposit = deposit_of(reviewer, checks, name=AWKWARD)
    place(deposit.items.get(), reviewer, {report.pk: Decimal(1)}, Decimal(2))
    return SimpleNamespace(
        deposit=deposit.pk,
        held_check=deposit.items.last().pk,
        placement=Placement.objects.get(),
        users=users,
        enrolling=add_enrolling(AWKWARD, reviewer),
        facility=facility.pk,
        report=report.pk,
        keyed=_report_being_keyed(facility, users),
        sha256=Attachment.objects.get().file_id,
        substance=report.substances.get().pk,
        payment=record_payment(report, reviewer, Decimal(9), check_number=AWKWARD).pk,
        member=facility.memberships.get(role=Role.VIEWER).pk,
        invitation=invite("new@example.com", facility, Role.VIEWER, by=signer),
        request=AccessRequest.objects.get().pk,
        schedule=schedule.pk,
        correction=correction.pk,
        adjustment=extension.pk,
        edition=start_draft(
            edition.data.but(
                key="next", name=AWKWARD, added_classes=(AddedClass(key="goats", hint=AWKWARD),)
            ),
            edition,
            administrator,
        ).pk,
        archive=PdfArchive.objects.create(
            year=year, asked_by=reviewer, job_id=uuid4(), finished_at=timezone.now()
        ).pk,
        upload=uploaded(client_for(signer), sheet).pk,
        sale=record_sale(
            make_facility(AWKWARD, "999003"),
            date(2024, 6, 1),
            {"owner": AWKWARD},
            AWKWARD,
            by=reviewer,
        ),
        inventory=draft_inventory.pk,
        token=Token.objects.get().pk,
        workbook=_made_workbook(year, reviewer).pk,
    )


def _report_being_keyed(facility, users):
    """Another year's, whose paper is being keyed in over the farm's own draft."""
    year, reviewer = ReportingYear.objects.get(key="2026"), users["reviewer"]
    import_report(facility, users["signer"], full_report(awkward, year="2026"), replace=False)
    posted = MailedReport(date(2026, 6, 1), AWKWARD, (f"{AWKWARD}.pdf", b"%PDF-"), AWKWARD)
    return start_keying(facility, year, reviewer, posted, put_aside=True)


def _filed_report(facility, users):
    signer, reviewer = users["signer"], users["reviewer"]
    report = import_report(facility, signer, full_report(awkward, year="2025"), replace=False)
    mark_ready(report, users["preparer"])
    sign(report, signer, check_number=AWKWARD, amount_enclosed=Decimal(1))
    add_comment(report, reviewer, AWKWARD, reference="ES2-P3-NH3")
    add_comment(report, reviewer, INTERNAL_NOTE, internal=True)
    return_report(report, reviewer, 1, AWKWARD)
    set_throughput(report, signer, 3, source=2, process=4)
    sign(report, signer)
    accept(report, reviewer)
    return report


def _made_workbook(year, by):
    workbook = request_archive(year, by, PdfArchive.Kind.WORKBOOK)
    make_archive.call(workbook.pk)
    return workbook
