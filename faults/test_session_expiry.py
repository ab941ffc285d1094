import pytest
from django.contrib.sessions.models import Session
from django.utils import timezone
from playwright.sync_api import expect

from emissions.models import EmissionSource
from tests.support.browser import sign_in
from tests.support.people import PASSWORD

pytestmark = [pytest.mark.browser, pytest.mark.parametrize("site", ["sqlite"], indirect=True)]


@pytest.fixture
def page(browser, site, farm):
    with browser.new_context(base_url=site.url) as context:
        page = context.new_page()
        sign_in(page, farm.signer)
        yield page


def expire_session(page):
    """The browser still sends its cookie, and the server finds that it has lapsed."""
    (key,) = (cookie["value"] for cookie in page.context.cookies() if cookie["name"] == "sessionid")
    assert Session.objects.filter(pk=key).update(expire_date=timezone.now()) == 1


def sign_in_again_and_send(page, user):
    page.get_by_label("Email address").fill(user.email)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("main").get_by_role("button", name="Sign in").click()
    with page.expect_navigation():
        page.get_by_role("button", name="Send it now").click()


def test_the_worksheet_keeps_a_count_typed_after_the_session_expired(page, farm):
    page.goto(farm.path("emissions:worksheet"))
    page.get_by_label("Dry cows").fill("250")
    page.get_by_label("Milking cows").focus()
    expect(page.locator("#save-state")).to_contain_text("Saved at")

    expire_session(page)
    page.get_by_label("Milking cows").fill("1234")
    page.wait_for_url("**/accounts/login/**")
    assert farm.stored_milking_cows() == 900

    sign_in_again_and_send(page, farm.signer)
    expect(page.get_by_label("Milking cows")).to_have_value("1,234")
    expect(page.get_by_label("Dry cows")).to_have_value("250")
    assert farm.stored_milking_cows() == 1234


def test_a_plain_form_keeps_what_was_typed(page, farm):
    name = "Peña & Sons' <north> barn"
    added = EmissionSource.objects.filter(report=farm.report, name=name)
    page.goto(farm.path("emissions:add_source"))
    page.get_by_label("Name", exact=True).fill(name)
    page.get_by_label("Other process equipment").check()
    page.get_by_label("Equipment type").select_option("Livestock")

    expire_session(page)
    page.get_by_label("Name", exact=True).press("Enter")
    page.wait_for_url("**/accounts/login/**")
    assert not added.exists()

    sign_in_again_and_send(page, farm.signer)
    expect(page.get_by_role("main")).to_contain_text(name)
    assert added.count() == 1


def test_the_worksheet_says_when_the_server_is_gone_and_saves_once_it_is_back(page, site, farm):
    page.goto(farm.path("emissions:worksheet"))
    site.kill_everything()
    page.get_by_label("Milking cows").fill("1234")
    expect(page.locator("#connection-problem")).to_be_visible()

    site.recover()
    with page.expect_navigation():
        page.get_by_role("button", name="Save and continue").click()
    assert farm.stored_milking_cows() == 1234
