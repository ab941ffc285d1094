"""Staff sign-in, against a real OpenID Connect provider on loopback."""

import socket
from urllib.parse import parse_qs, urlsplit

import pytest
import requests
from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount
from django.core.exceptions import ImproperlyConfigured
from django.urls import reverse
from oidc_provider_mock import run_server_in_thread

from aer import environment
from facilities.invitations import invite
from facilities.models import Agency, Invitation, Role, StaffRole, User
from tests.support.browser import audit

pytestmark = pytest.mark.filterwarnings("ignore:get_jwt_config")  # The mock's own.

START = "/accounts/oidc/agency/login/"


@pytest.fixture(scope="module")
def issuer():
    with run_server_in_thread() as server:
        yield f"http://localhost:{server.server_port}"


@pytest.fixture
def use_provider(settings, monkeypatch, db):
    def use(issuer):
        monkeypatch.setenv("AER_OIDC_ISSUER", issuer)
        monkeypatch.setenv("AER_OIDC_CLIENT_ID", "aer")
        monkeypatch.setenv("AER_OIDC_CLIENT_SECRET", "invented")
        monkeypatch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")
        monkeypatch.setenv("no_proxy", "localhost,127.0.0.1")
        settings.SOCIALACCOUNT_PROVIDERS = environment.sign_on_providers()

    return use


@pytest.fixture
def sign_on(client, issuer, use_provider):
    use_provider(issuer)

    def go(email, start=START, **claims):
        claims = {"email": email, "email_verified": True, "name": "Sam Example"} | claims
        requests.put(f"{issuer}/users/someone", json=claims, timeout=10).raise_for_status()
        asked = client.get(start)["Location"]
        answer = {"sub": "someone"}
        back = urlsplit(
            requests.post(asked, answer, allow_redirects=False, timeout=10).headers["Location"]
        )
        return client.get(f"{back.path}?{back.query}", follow=True)

    return go


def signed_in(client):
    return User.objects.filter(pk=client.session.get("_auth_user_id")).first()


def test_it_is_off_until_it_is_set(client, db):
    assert START not in client.get(reverse("account_login")).text
    assert client.get(START).status_code == 404


def test_staff_sign_in_and_keep_their_password(client, sign_on, cashier):
    assert START in client.get(reverse("account_login")).text
    page = sign_on(cashier.email.upper(), f"{START}?process=connect&next=/facilities/")
    assert (signed_in(client), page.request["PATH_INFO"]) == (cashier, "/facilities/")
    assert signed_in(client).password == cashier.password
    assert not SocialAccount.objects.exists()


def test_an_invitation_is_taken_up(client, sign_on, administrator):
    invite("new@example.com", None, StaffRole.AUDITOR, by=administrator)
    sign_on("new@example.com")
    user = signed_in(client)
    assert (user.name, user.staff_role) == ("Sam Example", StaffRole.AUDITOR)
    assert not user.has_usable_password()
    assert not Invitation.objects.exists()


def test_nobody_else_gets_in(client, sign_on, administrator, reviewer, signer, facility):
    User.objects.filter(pk=reviewer.pk).update(is_active=False)
    invite("hand@example.com", facility, Role.VIEWER, by=signer)
    invite("late@example.com", None, StaffRole.REVIEWER, by=administrator)
    Invitation.objects.filter(facility=None).update(sent_at="2020-01-01T00:00Z")
    accounts = User.objects.count()
    for email, claims, message in (
        ("stranger@example.com", {}, "no open invitation"),
        ("hand@example.com", {}, "no open invitation"),
        ("late@example.com", {}, "no open invitation"),
        (signer.email, {}, "Sign in with your password"),
        (reviewer.email, {}, "has been closed"),
        (administrator.email, {"email_verified": False}, "not verified"),
        (administrator.email, {"email_verified": "false"}, "not verified"),
        (administrator.email, {"email_verified": None}, "not verified"),
    ):
        assert message in sign_on(email, **claims).text, email
        assert (signed_in(client), User.objects.count()) == (None, accounts)


def test_an_authenticator_app_is_still_asked_for(client, sign_on, reviewer):
    Authenticator.objects.create(user=reviewer, type="totp", data={})
    assert sign_on(reviewer.email).request["PATH_INFO"] == reverse("mfa_authenticate")
    assert signed_in(client) is None


def test_staff_with_no_password_can_set_up_the_app_that_is_required(sign_on, administrator):
    Agency(pk=1, staff_need_second_factor=True).save()
    invite("new@example.com", None, StaffRole.REVIEWER, by=administrator)
    assert sign_on("new@example.com").request["PATH_INFO"] == reverse("mfa_activate_totp")


def test_an_answer_that_was_not_asked_for_signs_nobody_in(client, sign_on):
    page = client.get(f"{START}callback/", {"code": "1", "state": "2"}, follow=True)
    assert "did not work" in page.text


def test_declining_at_the_provider_comes_back_to_the_password(client, sign_on):
    (state,) = parse_qs(urlsplit(client.get(START)["Location"]).query)["state"]
    page = client.get(f"{START}callback/", {"error": "access_denied", "state": state}, follow=True)
    assert "The sign-in was canceled" in page.text


def test_a_provider_that_is_away_leaves_the_password(client, use_provider):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        use_provider(f"http://127.0.0.1:{deaf.getsockname()[1]}")
        assert "did not work" in client.get(START, follow=True).text


@pytest.mark.browser
def test_the_content_security_policy_lets_it_through(page, issuer, use_provider, reviewer):
    use_provider(issuer)
    claims = {"email": reviewer.email, "email_verified": True}
    requests.put(f"{issuer}/users/someone", json=claims, timeout=10).raise_for_status()
    # The mock's page takes its style sheet from the internet.
    page.route(lambda url: urlsplit(url).hostname != "localhost", lambda route: route.abort())
    page.goto("/accounts/login/")
    audit(page, "sign-on")
    page.get_by_role("link", name="Staff: sign in").click()
    page.locator("input[name=sub]").fill("someone")
    page.locator("input[name=sub]").press("Enter")
    page.wait_for_url("**/review/")


@pytest.mark.parametrize(
    ("name", "value"), [("AER_OIDC_ISSUER", "http://id.example.org"), ("AER_OIDC_CLIENT_ID", "")]
)
def test_a_bad_setting_is_named(use_provider, monkeypatch, name, value):
    use_provider("https://id.example.org")
    monkeypatch.setenv(name, value)
    with pytest.raises(ImproperlyConfigured, match=name):
        environment.sign_on_providers()
