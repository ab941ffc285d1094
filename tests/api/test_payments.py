from datetime import date

import pytest

from forms_reports.filing.ledger import reverse_payment
from forms_reports.filing.references import reference_of
from forms_reports.models import Payment
from tests.support.api import Caller, faults
from tests.support.filing import owed


@pytest.fixture
def caller(cashier):
    return Caller(cashier)


@pytest.fixture
def check(submitted_report):
    return {"report": reference_of(submitted_report), "amount": 144.38, "check_number": 4417}


def test_a_key_records_one_payment_and_fits_no_other(caller, check, submitted_report, reviewer):
    first, again = (caller.post("payments", check, idempotency_key="k") for _ in range(2))
    assert (first.status_code, first.json()["amount"]) == (201, "144.38")
    assert (again.status_code, again.json()) == (201, first.json())
    assert ("Idempotent-Replayed" in first, "Idempotent-Replayed" in again) == (False, True)
    other = caller.post("payments", check | {"amount": "1"}, idempotency_key="k")
    assert "another amount" in faults(other, 422)["Idempotency-Key"]
    assert owed(submitted_report) == 4000

    reverse_payment(Payment.objects.get(), reviewer, "Bounced")
    assert caller.post("payments", check, idempotency_key="k").json()["reversal"]
    assert Payment.objects.count() == 1
    someone_elses = Caller(reviewer).post("payments", check, idempotency_key="k")
    assert someone_elses.json()["id"] != first.json()["id"]


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ({"check_number": "#04417"}, "already recorded"),
        ({"amount": "40000", "check_number": "2"}, "Is $40,000.00 right"),
    ],
)
def test_a_likely_slip_is_a_question_first(caller, check, slip, words):
    caller.post("payments", check)
    asked = caller.post("payments", check | slip, idempotency_key="k")
    assert words in faults(asked, 409)["body"]
    faults(caller.post("payments", check | slip | {"answer": "yes"}), 409)
    answered = check | slip | {"answer": asked.json()["answer"]}
    for _ in range(2):
        assert caller.post("payments", answered, idempotency_key="k").status_code == 201
    assert Payment.objects.count() == 2


def test_a_wrong_entry_is_named_and_leaves_its_key_unused(caller, check):
    for name, values in {
        "amount": [0, "-1", "1.005", "1.200", "1,2", "1e99", None, True],
        "report": ["0", "AER-00001-Z", "9" * 30, "", "²"],
        "kind": ["gift"],
        "check_number": ["1" * 31],
        "received_on": [str(date.max), "0026-01-01", 0, "1/2/2026", "2026-02-30"],
        "ammount": [1],
    }.items():
        for value in values:
            answer = caller.post("payments", check | {name: value}, idempotency_key="k")
            assert set(faults(answer, 422)) == {name}, value
    assert "credit" in caller.post("payments", check | {"kind": "refund"}).json()["detail"]
    assert not Payment.objects.exists()
    assert caller.post("payments", check, idempotency_key="k").status_code == 201


def test_a_reports_payments_are_listed_by_its_id_or_its_reference(caller, check, submitted_report):
    paid, reference = caller.post("payments", check).json(), check["report"]
    for name in (submitted_report.pk, reference, reference.lower()):
        assert caller.get(f"payments?report={name}").json()["results"] == [paid]
    assert caller.get(f"payments?report={submitted_report.pk + 1}").json()["results"] == []
    assert "mistyped" in faults(caller.get(f"payments?report={reference[:-1]}I"), 422)["report"]
