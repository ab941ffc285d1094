import time

import pytest
from allauth.mfa.totp.internal.auth import format_hotp_value, hotp_value
from playwright.sync_api import expect

from facilities import membership
from facilities.models import Role
from tests.support.browser import audit, sign_in
from tests.support.mail import delivered, path_in
from tests.support.people import PASSWORD

pytestmark = pytest.mark.browser


def press(page, name):
    page.locator("main").get_by_role("button", name=name).click()


def follow(page, name):
    page.locator("main").get_by_role("link", name=name).first.click()


def arrive(page, heading, name):
    expect(page.locator("h1")).to_contain_text(heading)
    audit(page, f"people-{name}")


def visit(page, pages):
    for name, path in pages.items():
        assert page.goto(path).status == (404 if name == "404" else 200)
        audit(page, f"people-{name}")


def enter_code(page, key):
    page.get_by_label("Code").fill(format_hotp_value(hotp_value(key, int(time.time()) // 30)))
    page.get_by_label("Code").press("Enter")


def test_an_invited_preparer_signs_up_and_adds_an_authenticator(new_page, facility, signer):
    owner, guest = new_page(), new_page()
    sign_in(owner, signer)
    owner.goto(f"/facilities/{facility.pk}/people/")
    owner.get_by_label("Their email address").fill("Guest@Example.com")
    owner.get_by_label("Preparer:").check()
    press(owner, "Send invitation")
    expect(owner.get_by_label("Link for guest@example.com")).to_be_visible()
    arrive(owner, "People", "members")

    guest.goto(path_in(delivered()[0].body))
    guest.get_by_label("Full name").fill("Example Guest")
    press(guest, "Create account and join")
    expect(guest.locator(".error-summary")).to_be_focused()
    arrive(guest, "You are invited", "invitation")
    guest.get_by_label("Choose a password").fill(PASSWORD)
    press(guest, "Create account and join")
    expect(guest.get_by_text("You have joined Example Dairy as preparer.")).to_be_visible()

    visit(guest, {"account": "/account/", "authenticator": "/accounts/2fa/"})
    follow(guest, "Set it up")
    arrive(guest, "Confirm that it is you", "confirm")
    guest.get_by_label("Password").fill(PASSWORD)
    press(guest, "Continue")
    arrive(guest, "Set up an authenticator app", "activate")
    key = guest.locator("#setup-key").inner_text()
    enter_code(guest, key)
    arrive(guest, "Recovery codes", "recovery-codes")
    visit(
        guest,
        {
            "deactivate": "/accounts/2fa/totp/deactivate/",
            "password": "/accounts/password/change/",
            "email": "/accounts/email/",
            "sign-out": "/accounts/logout/",
        },
    )
    press(guest, "Sign out")

    arrive(guest, "Sign in", "sign-in")
    visit(guest, {"sign-up": "/accounts/signup/", "reset": "/accounts/password/reset/"})
    guest.goto("/account/name/")
    guest.get_by_label("Email address").fill("GUEST@example.com")
    guest.get_by_label("Password").fill(PASSWORD)
    press(guest, "Sign in")
    arrive(guest, "Enter your code", "code")
    enter_code(guest, key)
    expect(guest.locator("h1")).to_have_text("Change your name")


def test_a_form_outlasts_its_session(page, signer):
    sign_in(page, signer)
    page.goto("/account/name/")
    page.get_by_label("Full name").fill("Example Typed")
    page.context.clear_cookies(name="sessionid")
    press(page, "Save")
    page.get_by_label("Email address").fill(signer.email)
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Sign in")
    arrive(page, "not saved yet", "kept-form")
    press(page, "Send it now")
    expect(page.locator("main")).to_contain_text("Example Typed")
    visit(page, {"request-access": "/access/?q=dairy", "404": "/nowhere/"})


def test_the_districts_pages(page, administrator, facility, neighbor):
    membership.ask_for_access(neighbor, facility, Role.SIGNER, "I bought the dairy in May.")
    sign_in(page, administrator)
    visit(page, {"list": "/facilities/", "requests": "/access/requests/"})
    follow(page, "Decide")
    arrive(page, "asks for access", "decide")
    visit(
        page,
        {
            "edit": f"/facilities/{facility.pk}/edit/",
            "activity": "/district/activity/",
            "staff": "/district/staff/",
            "manage": f"/district/accounts/{neighbor.pk}/",
            "mail": "/district/mail/",
        },
    )
