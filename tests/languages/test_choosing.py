"""Which language a person gets, on pages and in mail."""

import pickle
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
from django.template import Context, Template
from django.test import Client
from django.utils import translation

from aer.core.messages import Message, counted, joined
from facilities.mail import queue_mail
from facilities.models import OutgoingMail
from tests.support.people import PASSWORD, client_for
from tests.support.servers import run_aer

SPANISH = {"Accept-Language": "es-MX,es;q=0.9,en;q=0.5"}


def language_of(client, headers=None, page="/screening/"):
    response = client.get(page, headers=headers)
    assert f'<html lang="{response["Content-Language"]}">' in response.text
    return response["Content-Language"]


def shown(text, **values):
    with translation.override("es"):
        return Template(text).render(Context(values))


def test_a_visitor_gets_the_browsers_language_until_they_switch(db):
    client = Client()
    assert (language_of(client), language_of(client, SPANISH)) == ("en", "es")

    back = client.post("/language/", {"language": "en", "next": "/screening/?a=1"})

    assert (back.url, language_of(client, SPANISH)) == ("/screening/?a=1", "en")


def test_the_switch_names_each_language_in_that_language(db):
    assert 'lang="en">English<' in Client().get("/screening/", headers=SPANISH).text
    assert 'lang="es">Español<' in Client().get("/screening/").text


def test_a_command_prints_english_whatever_the_machines_language():
    arguments = ("calculate", str(Path(__file__).parents[1] / "examples/report-2007-dairy.json"))
    spanish = dict.fromkeys(("LANG", "LANGUAGE", "LC_ALL"), "es_MX.UTF-8")

    printed = run_aer(*arguments, **spanish).stdout

    assert "Amount due" in printed
    assert "4,144.38" in printed


def test_a_persons_choice_follows_them_to_another_device(signer):
    client_for(signer).post("/language/", {"language": "es"})
    client_for(signer).post("/language/", {"language": "tlh"})

    assert language_of(client_for(signer), page="/account/") == "es"


def test_staff_pages_stay_in_english_with_no_switch(reviewer):
    assert language_of(client_for(reviewer), SPANISH, "/facilities/") == "en"
    assert "/language/" not in client_for(reviewer).get("/facilities/").text


@pytest.mark.parametrize("by", ["browser", "switch"])
def test_mail_is_in_the_language_with_which_a_person_signed_in(signer, preparer, by):
    client = Client(headers=SPANISH if by == "browser" else {})
    if by == "switch":
        client.post("/language/", {"language": "es"})
    client.post("/accounts/login/", {"login": signer.email, "password": PASSWORD})

    people = [signer.email.upper(), preparer, "stranger@example.org"]
    queue_mail("mail/account_changed", {"change": Message("Milking cows")}, people)

    bodies = dict(OutgoingMail.objects.values_list("recipient", "body"))
    assert {
        to: ("Milking cows" in body, "Vacas en ordeña" in body) for to, body in bodies.items()
    } == {
        signer.email: (False, True),
        preparer.email: (True, False),
        "stranger@example.org": (True, True),
    }
    subjects = dict(OutgoingMail.objects.values_list("recipient", "subject"))
    both = f"{subjects[preparer.email]} / {subjects[signer.email]}"
    assert subjects["stranger@example.org"] == both


def test_a_message_is_stored_in_english_and_shown_in_the_readers_language():
    with translation.override("es"):
        parts = [Message("Milking cows").lower(), "", "Calves <b>", date(2026, 5, 1)]
        message = pickle.loads(pickle.dumps(joined("; ", parts)))

    assert message == f"{message}" == "milking cows; Calves <b>; May 1, 2026"
    assert shown("{{ m }}", m=message) == "vacas en ordeña; Calves &lt;b&gt;; 1 de mayo de 2026"
    assert [counted("{count} day", "{count} days", n) for n in (1, 1200)] == ["1 day", "1,200 days"]


def test_numbers_keep_their_us_separators():
    page = "{% load humanize %}{{ n }} {{ n|figure }} {{ 12000|intcomma }} {{ n|floatformat:'2g' }}"

    assert shown(page, n=Decimal("1200.5")) == "1200.5 1,200.5 12,000 1,200.50"
