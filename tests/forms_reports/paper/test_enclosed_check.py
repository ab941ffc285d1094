from decimal import Decimal

from django.urls import reverse

from forms_reports.filing.ledger import record_payment
from tests.support.filing import set_ammonia_rate
from tests.support.paper import DUE, key_in
from tests.support.people import client_for


def test_an_enclosed_check_is_offered_at_its_postmark_until_it_is_recorded(
    facility, reviewer, cashier
):
    set_ammonia_rate(1)
    report = key_in(facility, reviewer, amount_enclosed=Decimal(400), check_number="0881")

    def offered():
        form = client_for(cashier).get(reverse("filing:account", args=[report.pk])).context["form"]
        return [form[name].value() for name in ("amount", "check_number", "received_on")]

    assert offered() == ["400", "0881", DUE]
    record_payment(report, cashier, Decimal(40), check_number="881")
    assert offered()[:2] == [None, None]
