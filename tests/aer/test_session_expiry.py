import pytest
from django.contrib.sessions.models import Session
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from lxml import html

from facilities.models import User
from tests.support.people import PASSWORD

FORM = "/account/name/"
TYPED = 'Example "Typed" <Name>'
SAME_SITE = {"Origin": "http://testserver"}


def send(client, page, headers=SAME_SITE, **typed):
    """Submit the page's main form, as a browser would."""
    form = html.fromstring(page.text).find(".//main//form")
    url = form.action or f"{page.request['PATH_INFO']}?{page.request['QUERY_STRING']}".rstrip("?")
    return client.post(url, {**dict(form.form_values()), **typed}, headers=headers, follow=True)


@pytest.fixture
def browser_like(signer):
    client = Client(enforce_csrf_checks=True)
    client.force_login(signer)
    return client


@pytest.mark.parametrize("by_htmx", [False, True])
def test_what_was_typed_outlasts_the_session(browser_like, signer, by_htmx):
    form = browser_like.get(FORM)
    Session.objects.all().delete()

    if by_htmx:
        answer = send(browser_like, form, {**SAME_SITE, "HX-Request": "true"}, name=TYPED)
        sign_in = browser_like.get(answer["HX-Redirect"])
    else:
        sign_in = send(browser_like, form, name=TYPED)
    assert "we kept what you typed" in sign_in.text
    kept = send(browser_like, sign_in, login=signer.email, password=PASSWORD)
    assert User.objects.get().name == "Example Signer"
    send(browser_like, kept)

    assert User.objects.get().name == TYPED
    assert "Nothing is waiting" in browser_like.get("/accounts/continue/").text


def test_passwords_and_files_are_never_kept(client, db):
    file = SimpleUploadedFile("a.txt", b"file content")
    client.post(FORM, {"name": TYPED, "password": "p1", "oldPassword": "p2", "file": file})
    assert Session.objects.get().get_decoded()["kept_form"]["fields"] == [["name", TYPED]]
    assert "choose yours again" in client.get("/accounts/continue/").text


def test_a_form_left_stale_by_a_sign_in_in_another_tab_is_offered_again(browser_like):
    form = browser_like.get(FORM)
    browser_like.cookies["csrftoken"] = "a" * 32

    kept = send(browser_like, form, name=TYPED)
    assert kept.status_code == 403
    send(browser_like, kept)

    assert User.objects.get().name == TYPED


@pytest.mark.parametrize("headers", [{"Origin": "https://example.com"}, {}])
def test_a_form_from_another_site_is_not_offered_again(browser_like, headers):
    browser_like.get(FORM)
    page = browser_like.post(FORM, {"name": "Forged"}, headers=headers)
    assert page.status_code == 403
    assert "Forged" not in page.text
    assert "kept_form" not in browser_like.session


def test_a_fragment_fetched_after_the_session_ends_leaves_the_page_alone(client, db):
    assert client.get(FORM, headers={"HX-Request": "true"}).status_code == 401
