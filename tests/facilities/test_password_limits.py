import pytest
from allauth.account.models import EmailAddress
from django.test import Client
from django.urls import reverse

from tests.support.mail import delivered, path_in
from tests.support.people import PASSWORD, client_for

TOO_MANY = "Too many wrong tries"
NEW = {"password1": "another long phrase", "password2": "another long phrase"}


def sign_in(email, password=PASSWORD, **headers):
    typed = {"login": email, "password": password}
    return Client(headers=headers).post(reverse("account_login"), typed)


def ask_for_reset(email, **headers):
    return Client(headers=headers).post(reverse("account_reset_password"), {"email": email})


@pytest.mark.parametrize("has_account", [True, False])
def test_wrong_passwords_count_whatever_the_host(signer, has_account):
    email = signer.email if has_account else "nobody@example.com"
    for host in ("localhost", "localhost:1", "LOCALHOST:2", "127.0.0.1", "[::1]:3"):
        assert TOO_MANY not in sign_in(email, "wrong", host=host).text
    assert TOO_MANY in sign_in(email.upper(), host="localhost:4").text


def test_both_addresses_of_an_account_share_its_tries(signer):
    EmailAddress.objects.create(user=signer, email="next@example.com")
    for _ in range(5):
        sign_in("next@example.com", "wrong")
    assert TOO_MANY in sign_in(signer.email).text


def test_confirming_a_password_shares_the_tries_of_signing_in(signer):
    client = client_for(signer)
    for port in range(1, 6):
        host = {"host": f"localhost:{port}"}
        client.post(reverse("account_reauthenticate"), {"password": "wrong"}, headers=host)
    assert TOO_MANY in sign_in(signer.email).text


def test_a_reset_gives_the_tries_back_on_every_host(signer):
    for _ in range(5):
        sign_in(signer.email, "wrong", host="localhost:1")
    ask_for_reset(signer.email)
    client = Client()
    client.post(client.get(path_in(delivered()[0].body), follow=True).request["PATH_INFO"], NEW)
    assert sign_in(signer.email, NEW["password1"], host="localhost:1").status_code == 302


def test_reset_emails_count_whatever_the_host(signer):
    answers = [ask_for_reset(signer.email, host=f"localhost:{port}") for port in range(1, 5)]
    assert [answer.status_code for answer in answers] == [302, 302, 302, 429]


def test_changing_a_password_allows_five_wrong_ones_in_five_minutes(signer, settings):
    settings.ACCOUNT_RATE_LIMITS = {"change_password": None}  # allauth's lasts only a minute.
    client, page = client_for(signer), reverse("account_change_password")
    for _ in range(5):
        assert "not the password" in client.post(page, {"oldpassword": "wrong", **NEW}).text
    assert TOO_MANY in client.post(page, {"oldpassword": PASSWORD, **NEW}).text


def test_a_visitor_cannot_name_their_own_network_address(signer, settings):
    settings.ACCOUNT_RATE_LIMITS = {"login_failed": "2/m/ip"}
    for number in range(2):
        sign_in(signer.email, "wrong", x_forwarded_for=f"192.0.2.{number}")
    assert TOO_MANY in sign_in(signer.email, x_forwarded_for="192.0.2.9").text
