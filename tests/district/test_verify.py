from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection, transaction
from django.db.models import F

from aer import guards
from district.integrity import all_faults
from emissions.models import Report, StoredFile
from forms_reports.core.record import sha256_of
from forms_reports.models import (
    Adjustment,
    Assessment,
    CopyOfRecord,
    Decision,
    Filing,
    Payment,
    PublicRecord,
    Reversal,
    SignedAttachment,
    SignedPdf,
    Submission,
    Tally,
)
from forms_reports.models.fields import packed
from inventory.models import ReportedHerd
from inventory.reported import accepted_herds
from tests.district.busy_district import make_busy_district, put_bills_right
from tests.support.filing import sign
from tests.support.servers import free_port, run_aer, url_of_the_test_database


def run(sql):
    with connection.cursor() as cursor:
        cursor.execute(sql)


def forge_a_record():
    """With a hash to match, as somebody who knew the tables would."""
    signed = Submission.objects.first()
    content = signed.record.content.replace(b"Example Holdings", b"Another Holdings")
    CopyOfRecord.objects.filter(pk=signed.pk).update(packed=packed(content))
    Submission.objects.filter(pk=signed.pk).update(sha256=sha256_of(content))


def lower_a_bill_and_its_tally():
    for rows in (Filing.objects, Tally.objects):
        rows.update(fee=0, balance=F("balance") - F("fee"))


# Each harm, by words of the fault that must name it.
HARMS = {
    "The record of version 1": lambda: CopyOfRecord.objects.update(packed=b"Not a record"),
    "The PDF of version 1": lambda: SignedPdf.objects.update(content=b"%PDF"),
    "The attachment source test.txt of": lambda: StoredFile.objects.update(content=b"Other"),
    "The attached file 00": lambda: StoredFile.objects.create(sha256="00", content=b"Other"),
    "An assessment of version": lambda: Assessment.objects.update(sha256="0" * 64),
    "is not as its record lists it": lambda: SignedAttachment.objects.all().delete(),
    "No record has the hash that the log": forge_a_record,
    "has fee 1.00, but its record gives 1000": lambda: Submission.objects.update(fee=1),
    "has signer_name “Else”": lambda: Submission.objects.update(signer_name="Else"),
    "has surcharge 7.00, but its record": lambda: Assessment.objects.update(surcharge=7),
    "(Paid and accepted, 2025) has paid 1000.00, but": lambda: Payment.objects.filter(
        kind="toxics"
    ).update(amount=1),
    "(Check bounced, amended up, 2025) has paid 0.00": lambda: Reversal.objects.all().delete(),
    "has fee 0.00, but its records and ledger give 2000": lower_a_bill_and_its_tally,
    "its ledger and due date give": lambda: Adjustment.objects.filter(kind="waiver").update(
        amount=1
    ),
    "has written_off 5.00, but": lambda: Adjustment.objects.filter(kind="write_off").delete(),
    "has audit_id None": lambda: Filing.objects.update(audit=None),
    "has balance 0.01, but its records": lambda: Filing.objects.update(balance="0.01"),
    "has assessment_id None": lambda: Filing.objects.update(assessment=None),
    "which no decision": lambda: Decision.objects.update(outcome="accepted"),
    "has status “returned”, but": lambda: Report.objects.update(status="submitted"),
    "(Paid and accepted, 2025) is missing": lambda: Filing.objects.all().delete(),
    "tally of Riverside has late 9, but": lambda: Tally.objects.update(late=9),
    "tally of Riverside is missing": lambda: Tally.objects.all().delete(),
}


def test_each_kind_of_harm_is_named(db, quick_pdf):
    make_busy_district()
    put_bills_right()
    assert list(all_faults()) == []

    unnoticed = []
    for words, harm in HARMS.items():
        with transaction.atomic():
            with guards.lifted():
                harm()
            if not any(words in fault for fault in all_faults()):
                unnoticed.append(words)
            transaction.set_rollback(True)

    assert unnoticed == []


def test_a_guard_that_was_switched_off_is_named_until_migrate_puts_it_back(db):
    if connection.vendor == "postgresql":
        run("ALTER TABLE forms_reports_payment DISABLE TRIGGER aer_guard_rows")
    else:
        run("DROP TRIGGER aer_guard_forms_reports_payment_update")

    [fault] = all_faults()
    assert "forms_reports_payment is not guarded" in fault
    call_command("migrate", verbosity=0, skip_checks=True)
    assert list(all_faults()) == []


def test_the_command_exits_with_1_and_prints_each_fault(transactional_db, dollar_report, signer):
    sign(dollar_report, signer)
    call_command("verify", stdout=(printed := StringIO()))
    assert printed.getvalue() == "Checked 1 signed version and 1 balance: no fault.\n"

    Tally.objects.update(balance=5)
    with pytest.raises(CommandError, match="1 balance: 1 fault") as raised:
        call_command("verify", stdout=(printed := StringIO()))

    assert raised.value.returncode == 1
    assert "Riverside has balance 5.00, but its filings give 1000.00" in printed.getvalue()


def test_mending_makes_the_derived_rows_again(transactional_db, quick_pdf):
    make_busy_district()
    put_bills_right()
    herds, filings = accepted_herds(2025), list(Filing.objects.order_by("pk").values())
    assert herds
    for harm in (
        lambda: Tally.objects.update(late=9, balance=5),
        lambda: Tally.objects.all().delete(),
        lambda: Tally.objects.create(year_id="2025", county="Kern", filed=1),
        lambda: PublicRecord.objects.update(voc_tons=99),
        lambda: PublicRecord.objects.all().delete(),
        lambda: ReportedHerd.objects.update(summary={}),
    ):
        harm()
        with pytest.raises(CommandError, match="`aer verify --mend`"):
            call_command("verify", stdout=StringIO())
        call_command("verify", "--mend", stdout=(printed := StringIO()))
        assert printed.getvalue().endswith("no fault.\n")

    call_command("verify", "--mend", stdout=(printed := StringIO()))
    assert printed.getvalue().startswith("Rebuilt 0 rows.")
    assert (accepted_herds(2025), list(Filing.objects.order_by("pk").values())) == (herds, filings)


def test_mending_publishes_nothing_from_an_altered_record(transactional_db, accepted_report):
    with guards.lifted():
        Submission.objects.update(sha256="0" * 64)
    with pytest.raises(CommandError) as raised:
        call_command("verify", stdout=StringIO())
    assert "--mend" not in str(raised.value)

    PublicRecord.objects.all().delete()
    Tally.objects.all().delete()
    with pytest.raises(CommandError, match="copies from none that has a fault") as raised:
        call_command("verify", "--mend", stdout=StringIO())

    assert (raised.value.returncode, Tally.objects.count(), PublicRecord.objects.count()) == (
        1,
        1,
        0,
    )


@pytest.mark.processes
@pytest.mark.parametrize(
    ("command", "status"), [("verify", 2), ("backup", 1), ("restore", 1), ("migrate", 1)]
)
def test_a_database_that_cannot_be_reached_is_given_its_cause(command, status, db, tmp_path):
    url, cause = f"postgres://aer:hidden@127.0.0.1:{free_port()}/aer", "refused"
    if connection.vendor == "postgresql":
        url, cause = f"{url_of_the_test_database()}_mistyped", "does not exist"
    file = [tmp_path / "a.backup"] if command in ("backup", "restore") else []
    result = run_aer(command, *file, AER_DATA_DIR=tmp_path, DATABASE_URL=url)
    assert (result.returncode, cause in result.stderr) == (status, True)
    assert not any(words in result.stderr for words in ("Traceback", "hidden"))


@pytest.mark.processes
def test_a_missing_folder_is_not_taken_for_a_fault_in_the_data(tmp_path):
    result = run_aer("verify", AER_DATA_DIR=tmp_path, DATABASE_URL=f"sqlite:///{tmp_path}/no/db")
    assert (result.returncode, "Traceback" in result.stderr) == (2, False)
