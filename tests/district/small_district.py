"""A small district with a row of most kinds, and what must survive its backup."""

import hashlib
from datetime import UTC, datetime
from decimal import Decimal

from district.fees.publishing import publish_schedule
from emissions.models import ReportingYear
from facilities.models import Agency, Role, StaffRole
from forms_reports.core.result import result_document
from forms_reports.core.schedules import illustrative_schedule
from forms_reports.filing.ledger import balance, record_payment
from forms_reports.filing.review import add_comment
from forms_reports.models import SignedPdf, Submission
from tests.support.filing import accept, amend, attach, pacific, sign
from tests.support.people import make_facility, make_user
from tests.support.reports import example_data, store_report

EVERY_BYTE = bytes(range(256))
INSTANT = datetime(2026, 3, 2, 1, 2, 3, 456789, tzinfo=UTC)


def make_small_district(*, make_pdf=False):
    Agency(pk=1, name="Example Air District").save()
    facility = make_facility("Exämple “Dairy”\u2028", latitude=Decimal("33.123456789012"))
    signer = make_user("signer", facility, Role.SIGNER, date_joined=INSTANT)
    staff = make_user("administrator", staff_role=StaffRole.ADMINISTRATOR)

    dairy = store_report(facility, example_data("2007-dairy"))
    sign(dairy, signer, make_pdf=make_pdf)
    add_comment(dairy, staff, "A note\non two lines", internal=True)
    accept(dairy, staff)
    record_payment(dairy, staff, Decimal("4144.38"), check_number="101", at=pacific(2007, 9, 1))
    amend(dairy, signer, 1000, at=pacific(2007, 10, 1))

    equipment = store_report(facility, example_data("priced-equipment"))
    attach(equipment, "test.bin", EVERY_BYTE)
    sign(equipment, signer)
    publish_schedule(ReportingYear.objects.get(key="2025"), illustrative_schedule(), None, staff)


def signed_reports():
    """Each signed version, as it reads today."""
    pdfs = {pdf.pk: hashlib.sha256(pdf.content).hexdigest() for pdf in SignedPdf.objects.all()}
    return [
        {
            "year": signed.report.year_id,
            "version": signed.version,
            "signed_at": signed.signed_at.isoformat(),
            "record": hashlib.sha256(signed.record.content).hexdigest(),
            "pdf": pdfs.get(signed.pk),
            "attachments": [
                hashlib.sha256(each.file.content).hexdigest() for each in signed.attachments.all()
            ],
            "result": result_document(signed.statement),
            "balance": str(balance(signed.report).amount),
        }
        for signed in Submission.objects.all()
    ]
