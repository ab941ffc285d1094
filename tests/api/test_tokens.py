import re
from datetime import timedelta

import pytest
from django.core import serializers
from django.urls import reverse
from django.utils import timezone

from aer.core.errors import Refused
from api.limits import MOST_TOKENS, requests_per_minute
from api.models import Token
from api.tokens import create_token, revoke_token
from facilities.accounts.changes import set_active
from facilities.models import Agency, LogEntry, OutgoingMail, Role
from tests.support.api import Caller, faults, token_for
from tests.support.people import PASSWORD, client_for

ENTRIES = {"name": "Herd software", "read_only": "yes", "days": "30"}


def test_a_token_is_shown_once_and_stored_only_as_a_hash(signer):
    client = client_for(signer)
    password_page = client.post(reverse("api:new_token"), ENTRIES).url
    assert not Token.objects.exists()
    made = client.post(password_page, {"password": PASSWORD})
    [secret] = re.findall(r"aer_[0-9a-f]{64}", made.text)
    assert "no-store" in made["Cache-Control"]
    assert Caller(None).get("years", authorization=f"Bearer {secret}").status_code == 200

    again = client.post(reverse("api:new_token"), ENTRIES)
    assert "cannot be shown again" in again.text
    token = Token.objects.get()
    assert token.read_only
    assert round((token.expires_at - token.created_at) / timedelta(days=1)) == 30
    stored = serializers.serialize(
        "json", [token, *LogEntry.objects.all(), *OutgoingMail.objects.all()]
    )
    assert "An API token was made" in stored
    assert secret[4:40] not in stored + again.text + client.get(reverse("api:tokens")).text


def test_revoking_asks_first_and_may_be_done_twice(signer):
    caller, browser = Caller(signer), client_for(signer)
    url = reverse("api:revoke_token", args=[Token.objects.get().pk])
    browser.get(url)
    assert caller.get("years").status_code == 200
    assert browser.post(url).status_code == browser.post(url).status_code == 302
    assert "revoked" in faults(caller.get("years"), 401)["Authorization"]
    assert LogEntry.objects.filter(text__contains="revoked").count() == 1


def test_an_expired_token_and_a_closed_accounts_stop(signer, viewer, administrator):
    old, closed = Caller(signer), Caller(viewer)
    signer.api_tokens.update(expires_at=timezone.now())
    set_active(viewer, False, by=administrator)
    assert "expired" in faults(old.get("years"), 401)["Authorization"]
    assert "closed" in faults(closed.get("years"), 401)["Authorization"]


@pytest.mark.parametrize("header", ["", "Bearer", "Bearer aer_0", "Basic YTpi", "Bearer é"])
def test_a_session_or_a_wrong_token_gets_401_and_no_redirect(signer, header):
    answer = client_for(signer).get("/api/v1/years", headers={"Authorization": header})
    assert set(faults(answer, 401)) == {"Authorization"}
    assert answer["WWW-Authenticate"] == "Bearer"


def test_a_token_follows_its_owners_present_role(preparer, reviewer, dairy_report):
    caller, staff, path = Caller(preparer), Caller(reviewer), f"reports/{dairy_report.pk}"
    preparer.memberships.update(role=Role.VIEWER)
    assert caller.get(path).status_code == 200
    faults(caller.post(f"{path}/ready"), 403)
    preparer.memberships.all().delete()
    faults(caller.get(path), 404)
    Agency.objects.update_or_create(pk=1, defaults={"staff_need_second_factor": True})
    assert "authenticator" in staff.get(path).json()["detail"]


def test_a_person_has_only_so_many_tokens_for_only_so_long(signer):
    with pytest.raises(Refused, match="at most 365 days"):
        create_token(signer, "For good", read_only=True, days=366)
    for _ in range(MOST_TOKENS):
        token_for(signer)
    with pytest.raises(Refused, match="Revoke one first"):
        token_for(signer)
    revoke_token(signer.api_tokens.first())
    assert token_for(signer)


def test_a_token_past_its_rate_waits_for_the_next_minute(signer, monkeypatch):
    now = timezone.now().replace(second=45)
    monkeypatch.setattr(timezone, "now", lambda: now)
    caller = Caller(signer)
    Token.objects.update(last_used_at=now, requests=requests_per_minute() - 1)
    assert caller.get("years").status_code == 200
    assert "600 requests" in faults(stopped := caller.get("years"), 429)["Authorization"]
    assert stopped["Retry-After"] == "15"
    assert Caller(signer).get("years").status_code == 200
    now += timedelta(seconds=15)
    assert caller.get("years").status_code == 200
