"""Every operation of the API, against every role's token, read-only or not."""

import pytest
from django.db import transaction

from api.description import EXAMPLES
from api.v1 import openapi_document
from tests.support.api import Caller
from tests.support.people import make_facility
from tests.support.reports import data_with, store_report
from tests.whole_site.district import INTERNAL_NOTE
from tests.whole_site.roles import ANYONE, CASHIERS, FARM_AND_STAFF, PREPARERS, SIGNED_IN, STAFF
from tests.whole_site.routes import routes

READS = {
    "list_years": SIGNED_IN,
    "get_year": SIGNED_IN,
    "calculate": SIGNED_IN,
    "list_facilities": SIGNED_IN,
    "get_facility": FARM_AND_STAFF,
    "list_reports": SIGNED_IN,
    "get_report": FARM_AND_STAFF,
    "get_package": FARM_AND_STAFF,
    "get_version": FARM_AND_STAFF,
    "list_payments": STAFF,
}
WRITES = {"put_report": PREPARERS, "mark_ready": PREPARERS, "record_payment": CASHIERS}

pytestmark = pytest.mark.any_database


def methods():
    paths = openapi_document()["paths"].values()
    return {each["operationId"]: method.upper() for path in paths for method, each in path.items()}


def expected(name, role, read_only):
    if role == "visitor":
        return 401
    if read_only and name in WRITES:
        return 403
    if role in (READS | WRITES)[name]:
        return 201 if name == "record_payment" else 200
    return 404 if role == "neighbor" and "payment" not in name else 403


def test_a_token_reaches_exactly_what_its_owner_may(district, unprinted):
    assert set(methods()) == set(READS | WRITES)
    urls = {route.name: route.url for route in routes(district)}
    unpaid = store_report(make_facility("New Farm", "999777"), data_with(year="2024"))
    payment = {"report": unpaid.pk, "amount": "3.21"}
    wrong = []
    for role in sorted(ANYONE):
        for read_only in (False, True):
            caller = Caller(district.users.get(role), read_only)
            for name, method in methods().items():
                body = payment if name == "record_payment" else EXAMPLES["ReportData"]
                with transaction.atomic():
                    answer = caller.send(method, urls[f"api-v1:{name}"], body, if_match="*")
                    transaction.set_rollback(True)
                if answer.status_code != expected(name, role, read_only):
                    wrong.append((role, read_only, name, answer.status_code, answer.content[:200]))
                assert role in STAFF or INTERNAL_NOTE.encode() not in answer.content
    assert wrong == []
