"""What the frame of every page does: the header, and the guard against lost typing."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from facilities.models import Agency
from tests.support.browser import PHONE, audit, sign_in

pytestmark = pytest.mark.browser


def refusing_to_leave(page):
    """The list of the questions that the browser asks, each of which is answered "stay"."""
    asked = []
    page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.dismiss()))
    return asked


def is_asked_on_following(page, link):
    with page.expect_event("dialog") as question:
        page.get_by_role("link", name=link).first.click(no_wait_after=True)
    return question.value.type == "beforeunload"


def test_on_a_phone_the_header_is_one_line_and_opens_without_javascript(new_page, administrator):
    Agency.objects.update_or_create(pk=1, defaults={"name": "Example Valley Air District " * 3})
    page = new_page(java_script_enabled=False)
    sign_in(page, administrator)
    expect(page.get_by_role("button", name="Menu")).to_be_hidden()
    page.set_viewport_size(PHONE)

    assert page.get_by_role("banner").bounding_box()["height"] < 60
    expect(page.get_by_role("button", name="Sign out")).to_be_hidden()
    page.get_by_role("button", name="Menu").click()
    page.get_by_role("navigation", name="Site").get_by_role("link", name="Facilities").click()
    expect(page).to_have_url(reverse("facilities:list"))


def test_a_page_with_typing_asks_before_it_is_left(page, administrator, facility):
    asked = refusing_to_leave(page)
    sign_in(page, administrator)
    page.goto(reverse("facilities:list"))
    page.get_by_role("search").get_by_role("textbox").press_sequentially(
        "A search is not worth a question"
    )
    page.goto(reverse("facilities:edit", args=[facility.pk]))
    assert asked == []

    page.get_by_label("Facility name").click()
    page.get_by_label("Facility name").fill("")
    assert is_asked_on_following(page, "Queue")
    with page.expect_event("dialog"):
        page.get_by_role("button", name="Sign out").click(no_wait_after=True)

    with page.expect_navigation():
        page.get_by_role("button", name="Save").click()
    page.get_by_role("heading", name="There is a problem").click()
    assert is_asked_on_following(page, "Queue")

    page.get_by_label("Facility name").fill("New Name")
    with page.expect_navigation():
        page.get_by_role("button", name="Save").click()
    assert len(asked) == 3
    page.set_viewport_size(PHONE)
    page.get_by_role("button", name="Menu").click()
    audit(page, "menu")
