"""Signing and paying in Spanish. Only the note of the translation differs in what is stored."""

import json
from datetime import date
from decimal import Decimal

import pytest
from django.db import transaction
from django.urls import reverse
from django.utils import translation
from lxml import html

from facilities.models import Agency, LogEntry, Membership, OutgoingMail, Role
from forms_reports.core.causes import recognized
from forms_reports.core.printout import DECLARATION
from forms_reports.filing.account import account_lines
from forms_reports.filing.ledger import move_payment, record_payment
from forms_reports.filing.relief import grant_extension, waive_surcharge, write_off_balance
from forms_reports.filing.reversals import reverse_adjustment
from forms_reports.models import Submission
from tests.support.filing import pacific, sign, store_ammonia_report
from tests.support.forms import submit
from tests.support.people import PASSWORD, client_for, make_facility

SIGNATURE = {"declared": "on", "name": "Example Signer", "password": PASSWORD}

pytestmark = pytest.mark.usefixtures("quick_pdf")


@pytest.fixture
def farm(signer):
    client = client_for(signer)
    switch(client, "es")
    signer.refresh_from_db()
    return client


def switch(client, language):
    client.post("/language/", {"language": language})


def in_spanish(message):
    with translation.override("es"):
        return message.in_words()


def english_on(page):
    parts = html.fromstring(page.text).xpath("//main//*[@lang='en']")
    return " ".join(part.text_content() for part in parts)


@pytest.mark.parametrize(("read", "sent", "noted"), [("es", "en", "es"), ("en", "es", "")])
def test_the_record_notes_the_declaration_that_was_shown_though_the_language_is_switched(
    farm, dollar_report, reviewer, read, sent, noted
):
    url = reverse("filing:submit", args=[dollar_report.pk])
    switch(farm, read)
    page = farm.get(url)
    switch(farm, sent)

    submit(farm, url, page, **SIGNATURE)

    signature, spanish = Submission.objects.get().printout.signature, in_spanish(DECLARATION)
    assert DECLARATION in english_on(page)
    assert (spanish in page.text) == ("Rige la declaración en inglés" in page.text) == bool(noted)
    assert (signature.declaration, signature.translated_into) == (DECLARATION, noted)
    assert signature.translated_declaration == (noted and spanish)
    review = client_for(reviewer).get(reverse("review:report", args=[dollar_report.pk]))
    assert ("Shown in Spanish and in English" in review.text) == bool(noted)


def test_apart_from_that_note_the_same_is_signed_in_both_languages(dairy_report, signer):
    def stored(language):
        with transaction.atomic(), translation.override(language):
            submission = sign(dairy_report, signer, declared_in=language)
            record = json.loads(submission.record.content)
            transaction.set_rollback(True)
        return record

    english, spanish = stored("en"), stored("es")

    assert spanish["signing"]["translated_declaration"].startswith("Declaro bajo pena de perjurio")
    spanish["signing"] |= {"translated_into": "", "translated_declaration": ""}
    assert spanish == english


def test_reports_checked_in_english_are_signed_together_in_spanish(farm, dollar_report):
    switch(farm, "en")
    submit(farm, f"/farms/sign/{dollar_report.pk}/")
    switch(farm, "es")
    page = farm.get("/farms/sign/?year=2025")

    done = farm.get(submit(farm, "/farms/sign/?year=2025", page, **SIGNATURE).url)

    assert "por pagar" in page.text
    assert "Se firmó 1 informe." in done.text
    assert Submission.objects.get().printout.signature.translated_into == "es"


def test_an_official_form_stays_in_english_and_its_working_does_not(farm, dairy_report):
    form = reverse("forms_reports:form", args=[dairy_report.pk, "S"])
    spanish = farm.get(form)
    working = farm.get(reverse("forms_reports:explain", args=[dairy_report.pk]))
    switch(farm, "en")

    assert "Total fees due" in english_on(spanish)
    assert english_on(spanish) == english_on(farm.get(form))
    assert "Formulario S, línea 8: Monto por pagar" in working.text


def test_what_staff_do_to_a_bill_reaches_the_farm_in_spanish(
    farm, signer, dollar_report, administrator
):
    other = make_facility("Birch", "900002")
    Membership.objects.create(facility=other, user=signer, role=Role.SIGNER)
    sign(dollar_report, signer, pacific(2026, 6, 15))
    payment = record_payment(
        dollar_report, administrator, 100, check_number="Paid", received_on=date(2026, 4, 1)
    )
    move_payment(payment, store_ammonia_report(other), administrator, "Wrong farm")
    waiver = waive_surcharge(dollar_report, administrator, None, "Flood")
    reverse_adjustment(waiver, administrator, "No flood")
    write_off_balance(dollar_report, administrator, Decimal(10), "Small")
    due = date(2026, 7, 1)
    grant_extension(dollar_report.facility, dollar_report.year, administrator, due, "Fire")

    lines = "\n".join(in_spanish(line.text) for line in account_lines(dollar_report))
    mail = "\n".join(f"{each.subject}\n{each.body}" for each in OutgoingMail.objects.all())

    for text in (lines, mail):
        assert "istrito registró $100.00 (Pago, cheque Paid)" in text
        assert "destino: el informe de otro establecimiento" in text
        assert "revirtió la condonación de la totalidad de los recargos" in text
        assert "de esta granja al 1 de julio de 2026" in text
        assert not {"the", "of", "district", "report"} & set(text.lower().split())
    assert not LogEntry.objects.filter(text__icontains="distrito").exists()


@pytest.mark.parametrize("cause", ["The district moved {x} to May 99, 2026", "Something else"])
def test_any_stored_cause_keeps_its_english(cause):
    assert recognized(cause) == cause


@pytest.mark.parametrize("spanish", ["Pague al distrito", ""])
def test_the_districts_own_words_are_in_spanish_if_it_gave_them(
    farm, signer, dollar_report, spanish
):
    Agency(pk=1, payment_instructions="Pay the district", payment_instructions_es=spanish).save()
    sign(dollar_report, signer)
    account = reverse("filing:account", args=[dollar_report.pk])

    for text in (farm.get(account).text, OutgoingMail.objects.get().body):
        assert (spanish or "Pay the district") in text
    switch(farm, "en")
    assert "Pay the district" in farm.get(account).text
