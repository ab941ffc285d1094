"""A whole report, filed in Spanish on a phone."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from emissions.models import ReportingYear
from facilities.models import Agency, Facility
from forms_reports.models import Submission
from tests.languages.leftovers import english_in
from tests.support.browser import PHONE, Person, audit
from tests.support.people import PASSWORD, PROFILE
from tests.support.reports import set_illustrative_rates

pytestmark = [pytest.mark.browser, pytest.mark.usefixtures("quick_pdf")]

TYPED = {"Example Dairy", "Example Signer", *map(str, PROFILE.values())}
ONE_LINE_PX = 60


def look_over(page, name):
    audit(page, f"spanish-{name}")
    expect(page.locator("html")).to_have_attribute("lang", "es")
    assert english_in(page.content(), TYPED) == {}, name
    assert page.get_by_role("banner").bounding_box()["height"] < ONE_LINE_PX


def answer(page, question, choice):
    page.locator(f"#field_{question}").get_by_label(choice, exact=True).check()


def test_a_dairy_files_in_spanish(new_page, signer):
    year = ReportingYear.objects.in_season()
    set_illustrative_rates(year.key)
    Facility.objects.update(contact_phone="")
    Agency.objects.create(pk=1, name="Distrito del aire", payment_url="https://pay.example.com/")
    page = new_page(viewport=PHONE)
    page.goto("/")
    page.get_by_role("button", name="Español").click()
    expect(page.get_by_role("heading", name="Iniciar sesión")).to_be_visible()
    look_over(page, "sign-in")
    farmer = Person(page, signer)
    look_over(page, "home")

    farmer.press(f"Empezar el informe de {year}")
    farmer.press("Guardar y continuar")
    farmer.sees("Hay un problema")
    look_over(page, "questions")
    answer(page, "operated", "Sí")
    answer(page, "permit", "No")
    answer(page, "equipment", "Sí")
    farmer.press("Guardar y continuar")

    farmer.enter("Vacas en ordeña", "1.200")
    farmer.sees("¿Quiere decir 1,200")
    farmer.enter("Vacas en ordeña", "1,200")
    page.locator("[name=practice][value=land_application]").check()
    expect(page.locator("#save-state")).to_contain_text("Guardado")
    look_over(page, "animals")
    farmer.press("Guardar y continuar")

    farmer.tick("Motor, diésel")
    farmer.enter("¿Cómo lo llama?", "Motor del agua")
    farmer.enter("Cantidad usada en el año", "1,350")
    page.get_by_label("Medida en").select_option(label="galones")
    answer(page, "permit", "No")
    look_over(page, "new-equipment")
    farmer.press("Agregarlo")
    look_over(page, "equipment")
    farmer.press("Guardar y continuar")

    farmer.enter("Teléfono", "951-555-0142")
    look_over(page, "contact")
    farmer.press("Guardar y continuar")

    farmer.sees("Revise sus respuestas", "1,350 galones")
    farmer.press("Firmar y presentar")
    look_over(page, "check")
    farmer.tick("Acepto esta declaración")
    farmer.enter("Su nombre completo", signer.name)
    farmer.enter("Su contraseña", PASSWORD)
    farmer.press("Firmar y presentar")

    farmer.sees("Guarde este recibo")
    look_over(page, "receipt")
    herd, engine = Submission.objects.get().statement.report.sources
    assert (herd.processes[0].throughput, engine.processes[0].throughput) == (1200, 1350)


def test_switching_language_keeps_what_was_typed(new_page, signer, dairy_report):
    page = new_page(viewport=PHONE, locale="es-MX")
    questions = []
    page.on("dialog", lambda dialog: (questions.append(dialog.type), dialog.accept()))
    farmer = Person(page, signer)

    def switch(language):
        with page.expect_navigation():
            page.get_by_role("button", name=language).click()

    page.goto(reverse("emissions:contact", args=[dairy_report.pk]))
    farmer.enter("Nombre del establecimiento", "Lechería Peña 김")
    switch("English")
    expect(page.get_by_label("Facility name")).to_have_value("Lechería Peña 김")
    farmer.press("Save and continue")
    assert Facility.objects.get().name == "Lechería Peña 김"

    page.goto(reverse("filing:submit", args=[dairy_report.pk]))
    farmer.tick("I accept this declaration")
    farmer.enter("Your full name", "Example")
    switch("Español")
    expect(page.get_by_label("Su nombre completo")).to_have_value("Example")
    expect(page.get_by_label("Acepto esta declaración")).not_to_be_checked()
    assert questions == []


def asked_on_switching(page):
    """The questions that the browser puts before it leaves for English."""
    questions = []
    page.once("dialog", lambda dialog: (questions.append(dialog.type), dialog.accept()))
    with page.expect_navigation():
        page.get_by_role("button", name="English").click()
    return questions


def send(page, field):
    with page.expect_navigation():
        page.locator(f"main [name={field}]").press("Enter")


def test_switching_after_an_error_keeps_all_but_the_password(new_page, db):
    page = new_page(locale="es-MX")
    page.goto(reverse("account_signup"))
    page.fill("[name=email]", "peña@")
    send(page, "email")
    page.fill("[name=password1]", PASSWORD)

    assert asked_on_switching(page) == []
    expect(page.locator("[name=email]")).to_have_value("peña@")
    expect(page.locator("[name=password1]")).to_be_empty()


def test_switching_keeps_what_was_typed_before_between_and_after_errors(
    new_page, signer, dairy_report
):
    page = new_page(locale="es-MX")
    farmer = Person(page, signer)
    page.goto(reverse("emissions:add_equipment", args=[dairy_report.pk]))
    farmer.tick("Motor, diésel")
    send(page, "amount")
    farmer.enter("Cantidad usada en el año", "mucho")
    send(page, "amount")
    farmer.sees("Hay un problema")
    answer(page, "permit", "No")

    assert asked_on_switching(page) == []
    expect(page.locator("[value=engine_diesel]")).to_be_checked()
    expect(page.locator("[name=amount]")).to_have_value("mucho")
    expect(page.locator("[name=permit][value=no]")).to_be_checked()


def test_switching_asks_before_losing_a_row_that_was_added(new_page, db):
    page = new_page(locale="es-MX")
    page.goto("/screening/")

    def add_row():
        page.locator("main details").evaluate_all("all => all.forEach(one => one.open = true)")
        with page.expect_navigation():
            page.locator("[name=add]").first.click()

    def names():
        return page.locator("main input[type=text]").evaluate_all("all => all.map(f => f.name)")

    at_first = names()
    add_row()
    page.fill(f"[name='{next(name for name in names() if name not in at_first)}']", "5")
    add_row()

    assert asked_on_switching(page) == ["beforeunload"]


def test_the_public_lookup_shows_its_choices_whole_on_a_phone(new_page, accepted_report):
    Agency(pk=1, name="Distrito del aire", public_lookup=True).save()
    page = new_page(viewport=PHONE, locale="es-MX")
    page.goto(reverse("public:search"))
    lists = page.locator("main select")
    widths = "all => all.map(list => list.offsetWidth)"
    shown = lists.evaluate_all(widths)

    lists.evaluate_all("all => all.forEach(list => list.style.width = 'max-content')")

    assert shown
    pairs = zip(shown, lists.evaluate_all(widths), strict=True)
    assert [(has, needs) for has, needs in pairs if has < needs] == []
