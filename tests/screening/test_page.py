from decimal import Decimal

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from playwright.sync_api import expect

from facilities.models import Agency
from screening.typed_worksheet import MAX_ROWS
from screening.views import PDFS_A_MINUTE
from tests.support.browser import audit, sign_in
from tests.support.files import pdf_text
from tests.support.people import client_for

URL = "/screening/"
ENGINE = {"engines": "engines-0", "engines-0-kind": "old_diesel", "engines-0-usage": "22,000"}


def test_a_visitor_gets_an_answer_and_nothing_is_stored(db):
    client = Client(enforce_csrf_checks=True)
    with CaptureQueriesContext(connection) as queries:
        response = client.post(URL, {**ENGINE, "milk_cows": " 2,000 "})
    assert "9,482.00 lb NOx" in response.text
    assert "5,729 more milk cows" in response.text
    assert all(query["sql"].startswith("SELECT") for query in queries)
    assert not response.cookies


def test_the_district_sets_the_threshold_and_the_contact(client, db):
    Agency.objects.create(
        pk=1, name="Example", screening_threshold_tons=Decimal("12.5"), screening_contact="<Desk>"
    )
    page = client.post(URL, {"milk_cows": "1954"}).text
    assert "VOC is above the threshold of 12.5 tons a year. Contact &lt;Desk&gt;." in page


@pytest.mark.parametrize("typed", ["lots", "-1", "1e999", "9" * 400, "1,2", "1\x002"])
def test_bad_input_is_kept_and_gives_no_all_clear_and_no_pdf(client, db, typed):
    page = client.post(URL, {**ENGINE, "chickens": typed, "pdf": "1"}).text
    assert f'value="{typed}"' in page
    assert 'value="22,000"' in page
    assert 'id="id_chickens_error"' in page
    assert 'href="#id_chickens"' in page
    assert "does not call for a permit" not in page


def test_rows_are_limited(client, db):
    rows = [f"heaters-{number}" for number in range(MAX_ROWS + 1)]
    page = client.post(URL, {"heaters": rows[:-1], "add": "heaters"}).text
    assert page.count('name="heaters"') == MAX_ROWS
    assert "This part is full" in page
    assert "The rest were left out" in client.post(URL, {"heaters": rows}).text


def test_junk_row_names_are_passed_over(client, db):
    page = client.post(URL, {"engines": ['"><x', "heaters-1"], "add": "x", "remove": "y"}).text
    assert 'name="engines"' not in page


def test_the_pdf_prints_what_was_typed_as_text(client, db):
    response = client.post(URL, {**ENGINE, "name": "<b>Example</b> Dairy", "pdf": "1"})
    text = pdf_text(response.content)
    assert "<b>Example</b> Dairy" in text
    assert "9,482.00" in text


def test_pdfs_are_limited_and_a_refusal_loses_nothing(client, db, settings, monkeypatch):
    settings.RATE_FACTOR = 1
    monkeypatch.setattr("screening.views.worksheet_pdf", lambda *args: b"%PDF")
    replies = [client.post(URL, {**ENGINE, "pdf": "1"}) for _ in range(PDFS_A_MINUTE + 1)]
    assert [reply.status_code for reply in replies] == [200] * PDFS_A_MINUTE + [429]
    assert 'value="22,000"' in replies[-1].text


def test_only_a_farms_own_report_fills_the_worksheet(client, equipment_report, viewer, neighbor):
    url = reverse("screening:from_report", args=[equipment_report.pk])
    assert url in client_for(viewer).get(URL).text
    assert url not in client_for(neighbor).get(URL).text
    assert client_for(neighbor).get(url).status_code == 404
    assert client.get(url).status_code == 302
    sent = {"report": equipment_report.pk, "add": "engines"}
    assert "Why the totals differ" in client_for(viewer).post(URL, sent).text
    assert "Why the totals differ" not in client_for(neighbor).post(URL, sent).text
    assert "Why the totals differ" not in client.post(URL, sent).text


@pytest.mark.browser
def test_totals_follow_the_typing(page, equipment_report, signer):
    page.goto(URL)
    audit(page, "screening-blank")
    cows = page.get_by_label("Milk cows")
    cows.press_sequentially("8000")
    expect(page.locator("#answer")).to_contain_text("VOC is above the threshold")
    expect(cows).to_be_focused()
    page.get_by_label("Fuel and age").select_option("gasoline")
    page.get_by_label("Horsepower").fill("25")
    expect(page.locator("#engines-0-result")).to_contain_text("Not counted yet")
    page.get_by_role("button", name="Work out the totals").click()
    expect(page.locator(".error-summary")).to_contain_text("Engine 1, Fuel used a year")
    audit(page, "screening-error")
    page.get_by_label("Fuel used a year").first.fill("800")
    expect(page.locator("#engines-0-result")).to_contain_text("under 50 horsepower")

    sign_in(page, signer)
    page.goto(reverse("screening:from_report", args=[equipment_report.pk]))
    expect(page.get_by_label("Milk cows")).to_have_value("1,100")
    expect(page.get_by_text("Why the totals differ")).to_be_visible()
    page.get_by_text("Where the factors come from").click()
    audit(page, "screening-from-report")


@pytest.mark.browser
def test_without_javascript_rows_come_and_go_but_never_by_enter(new_page):
    page = new_page(java_script_enabled=False)
    page.goto(URL)
    page.get_by_label("Tank size").fill("100")
    page.get_by_role("button", name="Add another tank").click()
    expect(page.get_by_label("Tank size").nth(1)).to_be_focused()
    page.get_by_label("Gasoline through it").nth(1).fill("12,000")
    page.get_by_label("Gasoline through it").nth(1).press("Enter")
    expect(page.locator("#answer")).to_contain_text("234.00")
    expect(page.locator("form fieldset")).to_have_count(4)
    page.get_by_role("button", name="Remove tank 1").click()
    expect(page.get_by_label("Gasoline through it")).to_have_count(1)
    expect(page.get_by_label("Gasoline through it")).to_have_value("12,000")
