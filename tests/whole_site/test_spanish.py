"""Nothing that a farm or a visitor meets is left in English: pages, errors and mail."""

import re
from datetime import date
from urllib.parse import urljoin, urlsplit

import pytest
from allauth.account.models import EmailAddress, EmailConfirmationHMAC
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.db import transaction
from django.test import Client, RequestFactory
from django.test.signals import template_rendered
from django.urls import Resolver404, resolve, reverse
from django.utils import translation
from lxml import html

from aer import error_pages
from aer.core.assets import ASSETS_DIR
from aer.core.messages import in_words
from billing.notices import fingerprint, plan_notices, send_notices
from district.register.sales import record_sale
from emissions.models import Report
from enrolling.applications import apply, refuse
from facilities.accounts.changes import issue_reset_link
from facilities.invitations import invite
from facilities.membership import decide_request
from facilities.models import AccessRequest, Facility, LogEntry, OutgoingMail, Role, User
from forms_reports.filing.amending import discard_amendment
from forms_reports.filing.audits import issue_assessment
from forms_reports.filing.ledger import record_payment
from forms_reports.filing.mail import tell_assessed
from forms_reports.filing.reminders import send_reminders
from forms_reports.filing.review import return_report
from tests.languages.leftovers import english_in, english_in_text
from tests.support.filing import amend, filing_of
from tests.support.people import PASSWORD, PROFILE, client_for
from tests.support.reports import data_with, process
from tests.whole_site.district import build_district
from tests.whole_site.routes import routes

SPANISH = {"Accept-Language": "es-MX"}
JUNK = ("", "1.200", "-1", "zq" * 300)
NO_WORD = "QQ"
TYPED = {
    *("Changed a comment", "Changed a throughput"),  # Logged by the tests' own helpers.
    NO_WORD.title(),  # As a county.
    "custom",  # An activity's code.
    *(text for text in PROFILE.values() if isinstance(text, str)),
    *("Example Dairy", "Other Farm", "Example Signer", "Example Asker", "Example Viewer"),
    *("zq" * 300, "Zq" + "zq" * 299),
}
FOR_PROGRAMMERS = "/api/"
FOR_STAFF = "application_received"
CHECKED_APART = ("district:guide",)  # See tests/languages/test_guide.py.

pytestmark = pytest.mark.any_database


@pytest.fixture(autouse=True)
def typed_in_no_language(monkeypatch):
    monkeypatch.setattr("tests.whole_site.district.AWKWARD", NO_WORD)
    monkeypatch.setattr("tests.whole_site.district.awkward", lambda words: NO_WORD)


def left_in(response):
    if "html" not in response.get("Content-Type", "") or not response.content:
        return {}
    return english_in(response.text, TYPED)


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


def test_no_english_is_left_as_a_report_moves_on(district, unprinted):
    """The district's report was audited, and is being amended."""
    report, users = Report.objects.get(pk=district.report), district.users
    signer, reviewer = users["signer"], users["reviewer"]
    client = client_for(signer)
    pages = (
        "filing:",
        "forms_reports:",
        "farms:",
        "billing:",
        "emissions:report",
        "emissions:home",
    )
    urls = [
        route.url
        for route in routes(district)
        if "signer" in route.openers and route.name.startswith(pages) and "." not in route.url
    ]
    steps = {
        "accepted and audited": lambda: discard_amendment(report, signer),
        "signed and owing": lambda: amend_and_owe(report, signer, reviewer),
        "paid": lambda: record_payment(report, reviewer, filing_of(report).balance),
        "returned": lambda: return_report(report, reviewer, filing_of(report).version, NO_WORD),
    }
    visits = []
    for state, step in steps.items():
        step()
        visits += [
            (f"{url}, {state}", client.get(url, headers=SPANISH, follow=True)) for url in urls
        ]

    assert len(urls) > 15
    assert not (met := english_met(visits)), met


def amend_and_owe(report, signer, reviewer):
    amend(report, signer, reason=NO_WORD)
    larger = (data_with(process("58a", 5000)).sources[0].but(name=NO_WORD),)
    issue_assessment(
        report, reviewer, filing_of(report).statement.report.but(sources=larger), NO_WORD
    )


def english_lines(texts):
    lines = {" ".join(line.split()) for text in texts for line in text.splitlines()}
    return {line: words for line in lines if (words := english_in_text(line, TYPED))}


def test_no_english_is_left_in_any_mail_to_a_farm_or_in_its_log(db, monkeypatch, settings):
    settings.HAS_MAIL_SERVER = True
    monkeypatch.setattr(User._meta.get_field("language"), "get_default", lambda: "es")
    written = set()

    def note(template, **_):
        if translation.get_language() == "es":
            written.add(template.name)

    template_rendered.connect(note)
    send_every_mail(build_district())
    template_rendered.disconnect(note)

    folder = ASSETS_DIR / "templates"
    templates = {str(path.relative_to(folder)) for path in folder.glob("mail/**/*.txt")}
    assert {name for name in templates - written if FOR_STAFF not in name} == set()
    farm_people = User.objects.filter(staff_role="").values("email")
    sent = OutgoingMail.objects.filter(recipient__in=farm_people)
    assert english_lines(f"{mail.subject}\n{mail.body}" for mail in sent) == {}
    with translation.override("es"):
        logged = LogEntry.objects.filter(internal=False).exclude(facility=None)
        assert english_lines(in_words(entry.message) for entry in logged) == {}


def send_every_mail(district):
    """Those that making the district did not."""
    signer, staff = district.users["signer"], district.users["administrator"]
    facility, report = (
        Facility.objects.get(pk=district.facility),
        Report.objects.get(pk=district.report),
    )
    decide_request(AccessRequest.objects.get(), Role.VIEWER, by=staff)
    invite(district.users["neighbor"].email, facility, Role.VIEWER, by=signer)
    application = apply({"name": NO_WORD, "contact_email": signer.email}, signer)
    refuse(application, NO_WORD, tell=True, by=staff)
    record_sale(
        district.users["neighbor"].memberships.get().facility,
        date(2026, 6, 1),
        {"owner": NO_WORD},
        NO_WORD,
        by=staff,
    )
    send_reminders.call("2024", "once")
    discard_amendment(report, signer)
    amend_and_owe(report, signer, staff)
    send_notices(staff, fingerprint(plan_notices(False)), only_overdue=False)
    filing = filing_of(report)
    tell_assessed(filing, filing.assessment)
    visitor = Client(headers=SPANISH)
    visitor.post(reverse("account_reset_password"), {"email": signer.email})
    for email in (district.users["viewer"].email, "joining@example.com"):
        entries = {"name": "Example Asker", "email": email, "password1": PASSWORD}
        Client(headers=SPANISH).post(reverse("account_signup"), entries)


def test_english_is_found_wherever_it_stands():
    page = """<body><p title="Weather">Guardar</p><p>Vacas secas and calves</p><p>Save</p>
        <p>In 2024</p><p>Fin de el año</p><p lang="en">Form words</p>
        <p>Example Dairy</p><p>12 VOC</p></body>"""

    assert set(english_in(page, TYPED)) == {
        "Weather",
        "Vacas secas and calves",
        "Save",
        "In 2024",
        "Fin de el año",
    }
