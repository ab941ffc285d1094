"""Errors that no operation raises are problems too."""

from unittest.mock import Mock

import pytest

from aer.core.errors import Busy
from aer.middleware import RequestLimits
from api.description import EXAMPLES
from tests.support.api import Caller, faults, token_for


@pytest.fixture
def caller(signer):
    return Caller(signer)


def test_a_wrong_address_or_method(caller):
    assert "trailing slash" in faults(caller.get("years/"), 404)["/api/v1/years/"]
    assert "use one of" in faults(caller.get("years/1066"), 404)["year"]
    assert "district_id=999001" in faults(caller.get("facilities/999001"), 404)["id"]
    for path in ("", "nothing", "/api/v2/years", "reports/x", f"reports/{'9' * 30}"):
        faults(caller.get(path), 404)
    assert "takes GET" in faults(wrong := caller.send("DELETE", "years"), 405)["/api/v1/years"]
    assert wrong["Allow"] == "GET"
    faults(caller.post("openapi.json"), 405)


def test_a_body_that_is_too_large_or_not_json(caller, settings):
    assert "8 MB" in faults(caller.post("calculate", b" " * (8 * 2**20 + 1)), 413)["body"]
    many = [{"processes": [{"activity": "58a", "throughput": 1}] * 200}] * 11
    file = EXAMPLES["ReportData"] | {"sources": many}
    assert "2200 processes" in faults(caller.post("calculate", file), 413)["body"]
    assert set(faults(caller.post("calculate", "{,"), 400)) == {"line 1, column 2"}
    assert set(faults(caller.post("calculate", '{"a": 1, "a": 2}'), 400)) == {"a"}
    assert "empty" in faults(caller.post("calculate"), 400)["body"]
    faults(caller.post("calculate", r'{"\ud800": 1, "\ud800": 1}'), 400)
    faults(caller.post("calculate", transfer_encoding="chunked"), 411)


def test_a_slip_with_curl_is_named(caller, signer, facility):
    as_a_form = caller.client.post(
        "/api/v1/calculate",
        "report.json",
        "application/x-www-form-urlencoded",
        headers={"Authorization": f"Bearer {token_for(signer)}"},
    )
    assert "--json @FILE" in faults(as_a_form, 400)["body"]
    assert "null character" in faults(caller.get("facilities?q=%00"), 422)["q"]
    path, file = f"facilities/{facility.pk}/reports/2025", EXAMPLES["ReportData"]
    in_china = file | {"facility": {"latitude": "33.9", "longitude": "117.5"}}
    assert "minus sign" in faults(caller.put(path, in_china), 422)["facility.longitude"]
    whole_answer = caller.put(path, file).json()
    assert set(faults(caller.put(path, whole_answer, if_match="*"), 422)) == {"file"}


def test_a_flood_a_busy_site_and_a_failure(caller, monkeypatch):
    def fail(error):
        monkeypatch.setattr("api.operations.years.find_year", Mock(side_effect=error))
        return caller.get("years/2025")

    caller.client.raise_request_exception = False
    faults(fail(Busy()), 503)
    assert "secret" not in str(faults(fail(KeyError("secret")), 500))
    monkeypatch.setattr(RequestLimits, "is_flood", lambda *_: True)
    flooded = caller.get("years")
    assert (flooded.status_code, flooded.json()["status"], flooded["Retry-After"]) == (
        429,
        429,
        "60",
    )


def test_the_answer_is_in_english_whatever_is_asked_for(caller, facility):
    file = EXAMPLES["ReportData"] | {"facility": {"contact_email": "nobody"}}
    answer = caller.put(f"facilities/{facility.pk}/reports/2025", file, accept_language="es")
    assert faults(answer, 422) == {"facility.contact_email": "Enter a valid email address."}
