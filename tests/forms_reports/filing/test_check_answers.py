"""The page of a farm's own answers, and the receipt that follows it."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone
from lxml import html

from emissions.answer_sheet import answer_sheet
from emissions.core.figures import figures_of
from emissions.editing import start_report
from emissions.models import Origin, ReportingYear
from emissions.workspace import Workspace
from facilities.models import Agency, OutgoingMail
from forms_reports.filing.ledger import record_payment
from forms_reports.filing.references import reference_of
from forms_reports.filing.relief import grant_extension
from forms_reports.filing.signing import mark_ready
from forms_reports.models import Submission
from tests.support.filing import fresh, set_ammonia_rate, set_throughput, sign, signature_entries
from tests.support.forms import fields_of, submit
from tests.support.people import PASSWORD, client_for
from tests.support.reports import data_with, process, set_illustrative_rates, store_report

pytestmark = pytest.mark.usefixtures("quick_pdf")

SPREAD = {"disposal": {"land_application": 100}}
HERD = {"58a": 900, "58b": 150, "58c": 400, "58d": 200}
ROSE = "check-herd_changed:milking_cows"
SIGNATURE = {"declared": "on", "name": "Example Signer", "password": PASSWORD, "sign": ""}


def page_of(report):
    return reverse("filing:submit", args=[report.pk])


def rows_of(response):
    rows = html.fromstring(response.text).xpath("//dl[@class='answers']/div")
    return {row[0].text_content(): row for row in rows}


def words_of(element):
    return " ".join(element.text_content().split())


def marked(response):
    return [label for label, row in rows_of(response).items() if "Copied" in words_of(row)]


def tick(response, label):
    return rows_of(response)[label].xpath(".//input[@type='checkbox']/@value")[0]


def tick_all(response):
    box = html.fromstring(response.text).get_element_by_id("id_check-confirmed")
    return {box.name: box.get("value")}


@pytest.fixture
def farm(signer):
    return client_for(signer)


@pytest.fixture
def copied(facility, signer):
    """A dairy's copy of last year's report, in which its milking cows have risen by a third."""
    set_illustrative_rates("2025")
    herd = (process(code, head, **SPREAD) for code, head in HERD.items())
    sign(store_report(facility, data_with(*herd, year="2024")), signer)
    report = start_report(
        facility, ReportingYear.objects.get(key="2025"), signer, from_previous=True
    )
    submit(
        client_for(signer), reverse("emissions:worksheet", args=[report.pk]), milking_cows="1200"
    )
    return fresh(report)


@pytest.fixture
def mixed(facility):
    own = {"pollutant": "NH3", "factor": 9, "source": "source_test", "comment": "May test"}
    data = data_with(
        process("58a", 900, pollutants=[own], **SPREAD),
        process("58e", 100, animal_class="milking_cows", name="Freestalls", bmp=True),
        process("59a", 5000, animal_class="broilers", monthly_counts=[5000] * 12),
        process("59b", 100),
        process("swine", 40, disposal={"land_application": 60, "composting_open": 40}),
        process("engine_diesel", 1200, unit="gal", name="Pump"),
        process("boiler_propane", 2),
        substances=[{"name": "Chlorine", "used_lb": 12}],
        abbreviated=True,
    )
    return store_report(facility, data, origin=Origin.FILE)


def test_a_dairys_page_is_under_400_words_with_its_answers_before_the_declaration(farm, copied):
    Agency.objects.update_or_create(
        pk=1, defaults={"name": "Example Valley Air District", "phone": "555-0100"}
    )
    words = words_of(html.fromstring(farm.get(page_of(copied)).text).body)

    assert words.index("Milking cows 1,200 2024: 900") < words.index("under penalty of perjury")
    assert "Milking cows rose 33%" in words
    assert len(words.split()) < 400


def test_every_figure_and_every_warning_has_its_place(mixed, signer):
    workspace = Workspace.open(signer, mixed.pk)
    sheet = answer_sheet(workspace)

    shown = [key for answer in sheet.answers for key in answer.figures]
    assert sorted(shown) == sorted(figures_of(workspace.data, mixed.edition))
    placed = [warning for answer in sheet.answers for warning in answer.warnings]
    assert sorted(w.key for w in placed + sheet.other_warnings) == sorted(
        w.key for w in workspace.warnings
    )


def test_the_answers_are_in_farm_words(farm, mixed):
    rows = {label: words_of(row) for label, row in rows_of(farm.get(page_of(mixed))).items()}

    assert "5,000 Imported Average of 12 monthly counts" in rows["Broilers"]
    assert "Spread on land, 60%; Composted in open windrows, 40%" in rows["Swine manure"]
    assert "No listed practice" in rows["Cattle manure: Milking cows, Freestalls"]
    assert "1,200 gallons" in rows["Pump (engine, diesel)"]
    assert "12 lb used" in rows["Chlorine"]
    assert "Not answered" in rows["District permit"]
    own = next(words for label, words in rows.items() if "(NH3)" in label)
    assert all(part in own for part in ("9 lb/head", "May test", "far from the default"))


@pytest.mark.parametrize("report", ["mixed", "copied"])
def test_each_change_link_goes_to_its_field_and_saving_comes_back(farm, report, request):
    page = page_of(request.getfixturevalue(report))
    answers = {"operated": "all_year", "permit": "yes", "continue": ""}
    links = [row.xpath(".//a[.='Change']/@href")[0] for row in rows_of(farm.get(page)).values()]

    for link in links:
        assert f'id="{link.partition("#")[2]}"' in farm.get(link).text, link
    for link in links:
        shown = farm.get(link)
        action = html.fromstring(shown.text).xpath("//main//form[@method='post']")[0].action
        sent = answers | ({"abbreviated": None} if "questions" in link else {})
        assert submit(farm, action or link, shown, **sent).get("Location") == page, link


def test_copied_answers_are_marked_until_each_is_changed_or_confirmed(farm, copied):
    shown = farm.get(page_of(copied))
    rest = ["Heifers", "Calves", "Lanes flushed", "Cattle manure", "Dust practices"]
    assert marked(shown) == ["Dry cows", *rest]

    submit(farm, page_of(copied), shown, save="", **{"check-confirmed": tick(shown, "Dry cows")})

    assert marked(farm.get(page_of(copied))) == rest


def test_the_button_signs_only_once_what_was_copied_is_confirmed(farm, copied):
    refused = submit(farm, page_of(copied), **SIGNATURE, **{ROSE: "Bought 300."})

    assert "Confirm or change: Dry cows, Heifers" in refused.text
    assert fields_of(refused)[ROSE] == ["Bought 300."]
    assert not copied.submissions.exists()
    submit(farm, page_of(copied), refused, **SIGNATURE, **tick_all(refused))
    signed = copied.submissions.get().statement.report
    assert signed.explanations == {"herd_changed:milking_cows": "Bought 300."}


def test_what_was_only_assumed_is_said_again_beside_the_signature(farm, facility):
    report = store_report(facility, data_with(process("58a", 900), process("58b", 150)))

    page = html.fromstring(farm.get(page_of(report)).text)

    notice = page.get_element_by_id("sign").getprevious()
    assert [words_of(line) for line in notice.xpath(".//li")] == [
        "Cattle manure: No listed practice",
        "Operated all year: Yes",
        "District permit: Yes",
        "Engines, boilers, tanks: None",
    ]


def test_a_post_from_before_there_were_ticks_still_signs_and_loses_nothing(farm, copied, signer):
    submit(farm, page_of(copied), save="", **{ROSE: "Bought 300."})
    entries = signature_entries(farm, copied, signer)

    assert fields_of(farm.post(page_of(copied), entries | {"name": ""}))[ROSE] == ["Bought 300."]
    farm.post(page_of(copied), entries)

    assert list(copied.submissions.get().statement.report.explanations.values()) == ["Bought 300."]


def test_a_tick_confirms_no_figure_but_the_one_it_stood_beside(farm, copied, signer):
    shown = farm.get(page_of(copied))
    set_throughput(copied, signer, 5, process=2)

    submit(farm, page_of(copied), shown, save="", **tick_all(shown))

    assert marked(farm.get(page_of(copied))) == ["Dry cows"]


@pytest.mark.parametrize("changed", ["count", "rates", "explanation"])
def test_typing_an_explanation_hides_no_one_elses_change(farm, copied, preparer, changed):
    shown = farm.get(page_of(copied))
    {
        "count": lambda: set_throughput(copied, preparer, 1201),
        "rates": lambda: set_ammonia_rate(2),
        "explanation": lambda: submit(
            client_for(preparer), page_of(copied), save="", **{ROSE: "Theirs"}
        ),
    }[changed]()

    answer = submit(farm, page_of(copied), shown, **SIGNATURE, **tick_all(shown), **{ROSE: "Mine"})

    assert "Look it over again" in answer.text
    assert fields_of(answer)[ROSE] == ["Mine"]
    assert not copied.submissions.exists()
    assert "Mine" not in fresh(copied).explanations.values()


def test_the_signers_explanation_leaves_the_preparer_on_form_x(farm, copied, preparer):
    mark_ready(copied, preparer)
    shown = farm.get(page_of(copied))

    for _ in range(2):
        answer = submit(
            farm, page_of(copied), shown, **SIGNATURE, **tick_all(shown), **{ROSE: "A\r\nB"}
        )

    signed = copied.submissions.get()
    assert answer.url == signed.get_absolute_url()
    assert signed.printout.signature.preparer_name == "Example Preparer"


def test_an_edit_says_that_it_undid_the_preparers_mark(farm, copied, preparer):
    mark_ready(copied, preparer)
    submit(farm, page_of(copied), save="")
    assert "undid" not in farm.get(page_of(copied)).text

    submit(farm, reverse("emissions:worksheet", args=[copied.pk]), calves="210")

    assert "undid “Ready to sign”" in farm.get(page_of(copied)).text


def test_a_new_mailing_address_is_among_the_answers(farm, copied):
    details = reverse("emissions:details", args=[copied.pk])
    submit(farm, details, mailing_address="Box 9", contact_extension="12")

    rows = rows_of(farm.get(page_of(copied)))

    assert "Box 9" in words_of(rows["Mailing address"])
    assert "extension 12" in words_of(rows["Contact"])


def test_a_large_claim_is_warned_of_beside_it_with_a_way_to_attach_evidence(farm, copied):
    submit(farm, reverse("emissions:worksheet", args=[copied.pk]), practice="digester")

    row = rows_of(farm.get(page_of(copied)))["Cattle manure"]

    assert row.xpath(".//textarea")
    (link,) = row.xpath(".//a[.='Attach evidence']/@href")
    assert 'type="file"' in farm.get(link).text


def test_marking_ready_keeps_the_preparers_explanation(copied, preparer, viewer):
    submit(client_for(preparer), page_of(copied), ready="", **{ROSE: "Bought 300."})

    assert fresh(copied).ready_by == preparer
    seen_by_viewer = client_for(viewer).get(page_of(copied)).text
    assert "The farm says: Bought 300." in seen_by_viewer
    assert ">Change<" not in seen_by_viewer
    assert client_for(viewer).post(page_of(copied), {"save": ""}).status_code == 403


def test_saving_keeps_what_was_typed_beside_the_signature_but_signs_nothing(farm, copied):
    typed = SIGNATURE | {"sign": None, "title": "Owner", "check_number": "7001"}
    submit(farm, page_of(copied), save="/", **typed)

    again = farm.get(page_of(copied))

    shown = fields_of(again)
    assert (shown["title"], shown["check_number"]) == (["Owner"], ["7001"])
    assert "declared" not in shown
    assert PASSWORD not in again.text + repr(dict(farm.session))
    assert not copied.submissions.exists()


@pytest.mark.parametrize(("link", "followed"), [("/guide/", True), ("//example.com/", False)])
def test_saving_on_the_way_out_follows_only_this_sites_links(farm, copied, link, followed):
    assert submit(farm, page_of(copied), save=link).url == (link if followed else page_of(copied))


def test_the_receipt_and_its_mail_lead_with_what_to_pay_by_when_and_how(
    farm, dollar_report, signer, reviewer
):
    due = timezone.localdate() + timedelta(days=7)
    ReportingYear.objects.filter(key="2025").update(due=due)
    paying = {"payment_url": "https://pay.example.com/", "payment_instructions": "Checks to Box 9."}
    Agency.objects.update_or_create(pk=1, defaults={"name": "Example District", **paying})

    receipt = farm.post(
        page_of(dollar_report), signature_entries(farm, dollar_report, signer), follow=True
    )

    lead = [
        reference_of(dollar_report),
        "$1,000.00",
        f"{due:%B} {due.day}, {due.year}",
        *paying.values(),
    ]
    for text in (receipt.text, OutgoingMail.objects.get().body):
        places = [text.index(part) for part in (*lead, Submission.objects.get().sha256)]
        assert places == sorted(places)
    record_payment(dollar_report, reviewer, Submission.objects.get().fee)
    paid = farm.get(Submission.objects.get().get_absolute_url()).text
    assert "Paid in full" in paid
    assert "How to pay" not in paid


def test_a_late_receipt_says_to_pay_now(farm, submitted_report):
    receipt = farm.get(submitted_report.submissions.get().get_absolute_url())

    assert "Now: it was due on August 30, 2007" in receipt.text
    assert "Pay online" not in receipt.text


def test_a_farms_extension_is_its_date_on_every_page(farm, facility, signer, administrator):
    year, day = ReportingYear.objects.in_season(), timezone.localdate() + timedelta(days=9)
    year.due = timezone.localdate()
    year.save()
    set_illustrative_rates(year.key)
    report = store_report(facility, data_with(process(), year=year.key))
    grant_extension(facility, year, administrator, day, "A flood")
    words = f"{day:%B} {day.day}, {day.year}"

    for page in ("/", facility.get_absolute_url(), report.get_absolute_url(), page_of(report)):
        assert words in farm.get(page).text, page
    receipt = farm.get(sign(report, signer, timezone.now()).get_absolute_url())
    assert f"<dt>Pay by</dt><dd>{words}</dd>" in receipt.text


def test_equipment_that_is_gone_keeps_its_row_with_last_years_fuel(farm, facility, signer):
    pump = process("engine_diesel", 2500, unit="gal", name="Pump")
    sign(store_report(facility, data_with(process(), pump, year="2024")), signer)
    rows = rows_of(farm.get(page_of(store_report(facility, data_with(process())))))

    assert "None 2024: 2,500 gallons" in words_of(rows["Pump (engine, diesel)"])
