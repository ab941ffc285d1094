from io import StringIO

import pytest
from allauth.mfa.models import Authenticator
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.core.management import CommandError, call_command
from django.test import Client
from django.urls import reverse

from facilities.models import Agency, OutgoingMail, User
from tests.support.mail import delivered, path_in
from tests.support.people import PASSWORD, client_for

NEW_PASSWORD = "another long phrase"


def sign_in(client, email, password=PASSWORD):
    return client.post(reverse("account_login"), {"login": email, "password": password})


def confirm_password(client):
    client.post(reverse("account_reauthenticate"), {"password": PASSWORD})


def is_signed_in(client):
    return client.get(reverse("facilities:account")).status_code == 200


def reset_with(link):
    client = Client()
    form = client.get(link, follow=True).request["PATH_INFO"]
    client.post(form, {"password1": NEW_PASSWORD, "password2": NEW_PASSWORD})


def manage(by, user, action, **data):
    url = reverse("facilities:manage_account", args=[user.pk])
    return client_for(by).post(url, {"action": action, **data})


def output_of(*command):
    call_command(*command, stdout=(printed := StringIO()))
    return printed.getvalue()


def sign_up(client, email="New@Example.com"):
    details = {"name": " Example \n Newcomer", "email": email, "password1": PASSWORD}
    return client.post(reverse("account_signup"), details)


def test_a_new_account_works_once_its_address_is_confirmed(client, db):
    sign_up(client)
    assert not is_signed_in(client)
    assert OutgoingMail.objects.get().status == "waiting"

    response = client.post(path_in(delivered()[0].body))

    assert response.url == reverse("facilities:request_access")
    assert User.objects.values_list("name", "email").get() == (
        "Example Newcomer",
        "new@example.com",
    )


def test_signing_up_does_not_reveal_who_has_an_account(client, signer):
    assert sign_up(client, signer.email.upper()).url == reverse("account_email_verification_sent")
    assert delivered()[0].subject == "You already have an account"


def test_with_no_mail_server_a_new_account_works_at_once(client, db, no_mail_server):
    sign_up(client)
    assert is_signed_in(client)


def test_an_address_too_long_to_store_is_a_form_error(client, db):
    response = sign_up(client, f"{'a' * 60}@{('b' * 60 + '.') * 4}com")
    assert "email" in response.context["form"].errors


def test_a_reset_link_uses_the_sites_own_address_and_works_once(client, signer, settings):
    settings.SITE_URL = "https://aer.example.org"
    old_session = client_for(signer)
    client.post(reverse("account_reset_password"), {"email": signer.email.upper()})
    [message] = delivered()
    assert "https://aer.example.org/accounts/password/reset/key/" in message.body

    reset_with(path_in(message.body))

    assert not is_signed_in(old_session)
    assert "no longer works" in client.get(path_in(message.body), follow=True).text
    sign_in(client, signer.email, NEW_PASSWORD)
    assert is_signed_in(client)


def test_a_new_address_counts_once_it_is_confirmed(client, signer):
    sign_in(client, signer.email)
    confirm_password(client)
    client.post(reverse("account_email"), {"email": "Moved@example.com", "action_add": ""})
    assert User.objects.get().email == "signer@example.com"
    client.post(path_in(delivered()[0].body))
    assert User.objects.get().email == "moved@example.com"
    assert delivered()[0].to == ["signer@example.com"]


def test_five_wrong_passwords_lock_an_account_from_any_address(signer, preparer):
    for attempt in range(5):
        sign_in(Client(REMOTE_ADDR=f"192.0.2.{attempt}"), signer.email, "wrong")
    assert "Too many wrong tries" in sign_in(Client(), signer.email).text
    assert sign_in(Client(), preparer.email).status_code == 302


def test_an_administrator_copies_a_reset_link_and_the_farm_sees_it(
    client, administrator, signer, facility, no_mail_server
):
    reset_with(path_in(manage(administrator, signer, "reset_link").text))
    sign_in(client, signer.email, NEW_PASSWORD)
    log = client.get(reverse("facilities:log", args=[facility.pk]))
    assert "A password reset link was made for Example Signer" in log.text


def test_nobody_else_can_copy_a_reset_link(signer, preparer, reviewer, no_mail_server):
    for user in (signer, reviewer):
        assert manage(user, preparer, "reset_link").status_code == 403


def test_nobody_can_copy_a_reset_link_that_mail_could_carry(administrator, signer):
    assert manage(administrator, signer, "reset_link").status_code == 409


def test_a_reset_does_not_get_past_the_authenticator(client, administrator, signer, no_mail_server):
    TOTP.activate(signer, generate_totp_secret())
    reset_with(path_in(manage(administrator, signer, "reset_link").text))
    assert sign_in(client, signer.email, NEW_PASSWORD).url == reverse("mfa_authenticate")
    assert not is_signed_in(client)


def test_the_command_line_rescues_an_administrator(client, administrator):
    TOTP.activate(administrator, generate_totp_secret())
    reset_with(path_in(output_of("reset_link", administrator.email, "--remove-authenticator")))
    sign_in(client, administrator.email, NEW_PASSWORD)
    assert is_signed_in(client)
    with pytest.raises(CommandError, match="has no account"):
        call_command("reset_link", "nobody@example.com")


def test_a_closed_account_is_signed_out_until_reopened(administrator, signer):
    session = client_for(signer)
    manage(administrator, signer, "close")
    assert not is_signed_in(session)
    assert sign_in(session, signer.email).url == reverse("account_inactive")
    manage(administrator, signer, "reopen")
    sign_in(session, signer.email)
    assert is_signed_in(session)


def test_the_last_administrator_stays(administrator, reviewer, signer):
    for action in ("close", "remove_from_staff", "change_role"):
        assert manage(administrator, administrator, action, role="reviewer").status_code == 409
    assert manage(administrator, signer, "change_role", role="reviewer").status_code == 409
    assert manage(administrator, reviewer, "change_role", role="king").status_code == 400

    manage(administrator, reviewer, "change_role", role="administrator")
    manage(administrator, administrator, "remove_from_staff")

    assert User.objects.administrators().get() == reviewer


def test_staff_must_have_an_authenticator_once_it_is_required(reviewer, signer):
    Agency.objects.create(pk=1, name="Example District", staff_need_second_factor=True)
    staff = Client()
    sign_in(staff, reviewer.email)

    assert staff.get(reverse("facilities:list")).url == reverse("mfa_activate_totp")
    assert staff.post(reverse("facilities:create"), {"name": "A"}).url == reverse(
        "mfa_activate_totp"
    )
    confirm_password(staff)
    assert staff.get(reverse("mfa_activate_totp")).status_code == 200
    assert is_signed_in(client_for(signer))

    TOTP.activate(reviewer, generate_totp_secret())
    assert staff.get(reverse("facilities:list")).status_code == 200
    staff.post(reverse("mfa_deactivate_totp"))
    assert Authenticator.objects.exists()


def test_an_administrator_removes_a_lost_authenticator(administrator, signer):
    TOTP.activate(signer, generate_totp_secret())
    manage(administrator, signer, "remove_second_factor")
    assert not Authenticator.objects.exists()
    assert delivered()[0].to == [signer.email]


def test_the_setup_link_creates_one_administrator(client, db):
    link = path_in(output_of("setup_link"))
    details = {"name": "Example Chief", "email": "Chief@example.com", "password": PASSWORD}
    assert client.post(link.replace("setup:", "setup:0"), details).status_code == 404

    assert client.post(link, details).url == reverse("district:setup")

    assert is_signed_in(client)
    assert Client().post(link, {**details, "email": "second@example.com"}).status_code == 404
    assert User.objects.get().is_administrator
    assert "already has an administrator" in output_of("setup_link")


@pytest.mark.parametrize("demo", [True, False])
def test_only_the_demo_lists_sign_ins(client, db, settings, demo):
    settings.DEMO = demo
    assert ("Try the demo" in client.get(reverse("account_login")).text) == demo


def test_a_change_of_name_is_logged(signer, facility):
    client_for(signer).post(reverse("facilities:change_name"), {"name": "Example Renamed"})
    assert User.objects.get().name == "Example Renamed"
    assert "changed their name to Example Renamed" in facility.log.get().text


def test_confirming_that_it_is_you_offers_no_mailed_code(signer):
    page = client_for(signer).get(reverse("account_reauthenticate"))
    assert "Confirm that it is you" in page.text
    assert "sign-in code" not in page.text


def test_stale_and_mangled_account_links_get_a_page(client, signer):
    paths = [
        "/accounts/confirm-email/junk/",
        f"/accounts/password/reset/key/{'z' * 13}-junk/",
        "/accounts/password/reset/key/1-%00/",
        "/accounts/2fa/authenticate/",
        "/accounts/2fa/recovery-codes/",
        "/accounts/login/code/confirm/",
        "/accounts/reauthenticate/code/",
        "/setup/%00:1:x/",
        f"/members/{'9' * 30}/",
    ]
    for visitor in (client, client_for(signer)):
        for path in paths:
            page = visitor.get(path, follow=True)
            assert page.status_code in (200, 403, 404), path
            assert "site.css" in page.text, path
