"""Nothing that a farm or a visitor meets is left in English: pages, errors and mail."""

import re
from urllib.parse import urljoin, urlsplit

import pytest
from allauth.account.models import EmailAddress, EmailConfirmationHMAC
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.db import transaction
from django.test import Client, RequestFactory
from django.urls import Resolver404, resolve, reverse
from django.utils import translation
from lxml import html

from aer import error_pages
from facilities.accounts.changes import issue_reset_link
from facilities.models import OutgoingMail, User
from tests.languages.leftovers import english_in, english_in_text
from tests.support.people import PASSWORD, PROFILE, client_for
from tests.whole_site.district import AWKWARD, build_district
from tests.whole_site.routes import routes

SPANISH = {"Accept-Language": "es-MX"}
JUNK = ("", "1.200", "-1", "zq" * 300)
TYPED = {
    *(text for text in PROFILE.values() if isinstance(text, str)),
    *("Example Dairy", "Other Farm", "Example Signer", "Example Asker", "Example Viewer"),
    *("zq" * 300, "Zq" + "zq" * 299),
}
# Fields of all lengths cut it short, and some put a word or two after it.
AWKWARD_TEXT = re.compile(r"=1(&lt;|<)blink.{0,40}?Bcc:&(amp;)?[^<\"\n]{0,11}", re.I | re.S)
FOR_PROGRAMMERS = "/api/"
CHECKED_APART = ("district:guide",)  # See tests/languages/test_guide.py.


def left_in(response):
    if "html" not in response.get("Content-Type", "") or not response.content:
        return {}
    return english_in(AWKWARD_TEXT.sub("", response.text), TYPED)


def kind_of(url):
    """Two addresses of one kind differ only in which row they name."""
    parts = urlsplit(url)
    try:
        match = resolve(parts.path)
    except Resolver404:
        return None
    if parts.path.startswith(FOR_PROGRAMMERS) or match.view_name in CHECKED_APART:
        return None
    topic = re.findall(r"topic=[\w-]+", parts.query)
    return match.view_name, match.kwargs.get("name"), *re.findall(r"(\w+)=", parts.query), *topic


def walk(client, urls):
    """Opens each address and each kind that they link to, and sends every form some junk."""
    seen = set(map(kind_of, urls))
    for url in (urls := [url for url in urls if kind_of(url)]):
        with transaction.atomic():
            response = client.get(url, headers=SPANISH, follow=True)
            transaction.set_rollback(True)
        yield url, response
        if "html" not in response["Content-Type"] or not response.content:
            continue
        page = html.fromstring(response.content)
        for link in (urljoin(url, href) for href in page.xpath("//a/@href")):
            if link.startswith("/") and "export" not in link and kind_of(link) not in {None, *seen}:
                seen.add(kind_of(link))
                urls.append(link)
        yield from junk_sent(client, url, page)


def junk_sent(client, url, page):
    for form in page.xpath("//main//form[not(@action)][.//input[not(@type='hidden')]]"):
        typed_in = form.xpath(".//input[not(@type='hidden' or @type='file')]/@name")
        send = client.post if form.method == "POST" else client.get
        for junk in JUNK:
            values = dict(form.form_values()) | dict.fromkeys(typed_in, junk)
            with transaction.atomic():
                yield f"{url} sent {junk[:5]!r}", send(url, values, headers=SPANISH, follow=True)
                transaction.set_rollback(True)


def english_met(visits):
    """By text, the words at fault and where it was first met."""
    met = {}
    for place, response in visits:
        for text, words in left_in(response).items():
            met.setdefault(text, (words, place))
    return "\n".join(f"{words} in {text[:200]!r} at {at}" for text, (words, at) in met.items())


@pytest.mark.parametrize("role", ["visitor", "viewer", "preparer", "signer"])
def test_no_english_is_left_on_any_page(district, unprinted, role):
    client = Client() if role == "visitor" else client_for(district.users[role])
    urls = [route.url for route in routes(district) if role in route.openers]
    urls += ["/nowhere/", reverse("facilities:list"), reverse("account_login")]

    visits = list(walk(client, urls))

    assert len(visits) > len(urls)
    assert not (met := english_met(visits)), met


def test_no_english_is_left_on_the_way_in_or_in_the_account(signer):
    client = Client(headers=SPANISH)
    address = EmailAddress.objects.create(user=signer, email="second@example.com")
    by_link = [
        urlsplit(issue_reset_link(signer, by=None)).path,
        reverse("account_confirm_email", args=[EmailConfirmationHMAC(address).key]),
        reverse("account_confirm_email", args=["used"]),
        reverse("account_reset_password_from_key", args=["0", "used"]),
    ]
    told = "inactive email_verification_sent reset_password_done reset_password_from_key_done"
    visits = list(walk(client, [*by_link, *(reverse(f"account_{name}") for name in told.split())]))

    client.post(reverse("account_login"), {"login": signer.email, "password": PASSWORD})
    address.delete()
    visits += walk(client, [reverse("facilities:account"), reverse("account_logout")])
    TOTP.activate(signer, generate_totp_secret())
    RecoveryCodes.activate(signer)
    visits += walk(client, [reverse("mfa_index"), reverse("account_reauthenticate")])

    assert not (met := english_met(visits)), met


def test_no_english_is_left_on_an_error_page(db):
    stale = Client(enforce_csrf_checks=True, headers=SPANISH).post(reverse("account_login"))
    request = RequestFactory().get("/")
    with translation.override("es"):
        pages = [
            stale,
            error_pages.bad_request(request, ValueError()),
            error_pages.too_large(),
            error_pages.too_many_requests(),
            error_pages.server_error(request),
            error_pages.busy(),
        ]

    assert [page.status_code for page in pages] == [403, 400, 413, 429, 500, 503]
    assert not (met := english_met((page.status_code, page) for page in pages)), met


def test_no_english_is_left_in_a_farms_mail(db, monkeypatch):
    monkeypatch.setattr(User._meta.get_field("language"), "get_default", lambda: "es")
    build_district()
    farm_people = User.objects.filter(staff_role="").values("email")
    sent = OutgoingMail.objects.filter(recipient__in=farm_people)
    lines = {
        " ".join(line.split())
        for mail in sent
        for line in AWKWARD_TEXT.sub("", f"{mail.subject}\n{mail.body}").splitlines()
    }

    assert len(sent) >= 8
    assert {line: words for line in lines if (words := english_in_text(line, TYPED))} == {}


def test_english_is_found_wherever_it_stands():
    page = f"""<body><p title="Weather">Guardar</p><p>Vacas secas and calves</p><p>Save</p>
        <p lang="en">Form words</p><p>Example Dairy</p><p>{len(AWKWARD)} VOC</p></body>"""

    assert set(english_in(page, TYPED)) == {"Weather", "Vacas secas and calves", "Save"}
