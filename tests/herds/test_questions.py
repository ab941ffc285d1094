"""Questions on the site and in the commands, remembered answers, and the marked sheet."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.urls import reverse

from herds.models import RememberedAnswer
from inventory.forms import HerdFileForm
from tests.herds.sheets import as_text, as_xlsx, post, problems_in, send
from tests.support.people import client_for

SPRINGERS = [["Name", "Heifers", "Springers"], ["A", 10, 5]]
LOTS = [["Name", "Lot", "Class", "Head"], ["A", "East", "Fresh", 5], ["A", "West", "Fresh", 7]]


@pytest.fixture
def staff(reviewer):
    return client_for(reviewer)


def asked(response):
    return [field.label.strip("“”") for field in response.context["form"].questions]


def answer(client, response, **answers):
    """By label, with underscores for spaces. Every other field is sent as it was shown."""
    form = {
        field.name: answers.get(field.label.strip("“”").replace(" ", "_"), field.value() or "")
        for field in response.context["form"]
    }
    return post(client, "columns", response.context["upload"].pk, **form)


def marks(sheet):
    return {text: mark for _, cells in sheet["rows"] for text, _, mark in cells if text}


def test_a_wording_is_one_question_however_many_rows_or_columns_have_it():
    rows = [[f"Farm {n}", ("Pullets", "Veal")[n % 2], 100 + n] for n in range(60)]
    assert len(problems_in([["Name", "Class", "Head"], *rows])) == 2
    across = [["Name", "Springers Jan", "Springers Feb"], ["A", 10, 20]]
    assert sum("may be animals" in problem for problem in problems_in(across)) == 1


def test_answers_are_kept_while_further_questions_are_asked(staff):
    response = send(staff, LOTS)
    assert asked(response) == ["Fresh"]
    response = answer(staff, response, Fresh="milking_cows")
    assert "There is more to answer" in response.text
    response = answer(staff, response, Lot="ignore")
    assert asked(response) == ["Lot", "Repeated rows", "Fresh"]
    response = answer(staff, response, Repeated_rows="add")
    assert response.context["totals"] == [("Milking cows", 12)]


def test_a_harmless_column_is_only_a_warning_on_the_site_too(staff):
    response = send(staff, [["Name", "Heifers", "Acres"], ["A", 10, 300]])
    assert response.context["warnings"] == [
        "Column C (Acres) could not be placed, and was left out."
    ]


def test_the_district_shares_its_answers_and_a_consultant_keeps_theirs(
    staff, administrator, preparer, signer
):
    answer(staff, send(staff, SPRINGERS), Springers="heifers")
    later = send(client_for(administrator), [["Name", "Class", "Head"], ["B", "SPRINGERS", 8]])
    assert later.context["totals"] == [("Heifers", 8)]
    assert "Read with your earlier answers. SPRINGERS: Heifers." in later.text

    consultant = client_for(preparer)
    answer(consultant, send(consultant, SPRINGERS), Springers="dry_cows")
    assert send(consultant, SPRINGERS).context["totals"] == [("Dry cows", 5), ("Heifers", 10)]
    assert asked(send(client_for(signer), SPRINGERS)) == ["Springers"]
    assert send(staff, SPRINGERS).context["totals"] == [("Heifers", 15)]


def test_a_remembered_answer_can_be_changed(staff):
    answer(staff, send(staff, SPRINGERS), Springers="heifers")
    upload = send(staff, SPRINGERS).context["upload"]
    answer(staff, staff.get(reverse("herds:columns", args=[upload.pk])), Springers="dry_cows")
    assert send(staff, SPRINGERS).context["totals"] == [("Dry cows", 5), ("Heifers", 10)]


@pytest.mark.parametrize(
    ("rows", "answers"),
    [
        ([["Name", "Layers"], ["A", 5], ["A", 5]], {"Repeated_rows": "add"}),
        ([["In animal units"], ["Name", "Heifers"], ["A", 5]], {"animal_units": "head"}),
        ([["Name", "Heifers", "Heifers 4-6 mo"], ["A", 5, 2]], {"Heifers": "ignore"}),
        ([["Name", "Heifers", ""], ["A", 5, 2]], {"Column_C": "calves"}),
    ],
)
def test_an_answer_about_one_file_is_not_remembered(staff, rows, answers):
    assert answer(staff, send(staff, rows), **answers).context["upload"].stage == "preview"
    assert not RememberedAnswer.objects.exists()


def test_the_preview_marks_each_cell_and_shows_the_arithmetic(staff):
    rows = [
        ["<b>Herds</b>"],
        ["Dairy", "Class", "Jan", "Feb", "Total", "Acres"],
        ["A", "Heifers", 10, 21, 31, 300],
    ]
    response = send(staff, rows)
    assert marks(response.context["upload"].excerpt[0]) == {
        "<b>Herds</b>": "Title", "Dairy": "Facility name", "Class": "Class", "Jan": "Head count",
        "Feb": "Head count", "Total": "Head count", "Acres": "Not placed", "A": "Facility name",
        "Heifers": "Class", "10": "Heifers, Jan", "21": "Heifers, Feb", "31": "Total",
        "300": "Not placed",
    }  # fmt: skip
    assert "(10 + 21) ÷ 2 months = 15.5" in response.text
    assert "&lt;b&gt;Herds&lt;/b&gt;</span><small>Title" in response.text


def test_every_row_and_sheet_can_be_seen(staff):
    many = [["Place ID", "Heifers"], *([n, 1000 + n] for n in range(1, 151))]
    form = [["Dairy name", "Alder Dairy"], ["Calves", 7]]
    upload = send(staff, as_xlsx(sheets={"List": many, "Form": form})).context["upload"]
    url = reverse("herds:sheet", args=[upload.pk])
    assert marks(staff.get(url, {"page": 2}).context["sheet"])["1150"] == "Heifers"
    turned = marks(staff.get(url, {"sheet": 2, "page": "x"}).context["sheet"])
    assert (turned["7"], turned["Alder Dairy"]) == ("Calves", "Facility name")


def test_a_file_with_no_name_asks_which_facility_it_is_for(preparer, facility, staff):
    rows, client = [["Month", "Heifers"], ["Jan", 5], ["Feb", 7]], client_for(preparer)
    response = send(client, rows)
    assert "Which facility is this file for?" in response.text
    linked = post(client, "row", response.context["upload"].pk, 1, facility=facility.pk)
    assert "Import 1 farm<" in linked.text
    upload = send(staff, rows).context["upload"]
    assert "does not name its farm" in post(staff, "row", upload.pk, 1, choice="create").text


def test_the_inventory_command_takes_answers(tmp_path, capsys):
    (file := tmp_path / "herds.csv").write_bytes(as_text(SPRINGERS))
    command = ("inventory", "--herds", str(file), "--year", "2023", "--json")
    with pytest.raises(CommandError, match='--map "springers=MEANING"'):
        call_command(*command)
    call_command(*command, "--map", "Springers=heifers")
    assert json.loads(capsys.readouterr().out)["dairy"]["head"] == "15"


def test_the_inventory_page_takes_answers_and_the_districts_own(staff, reviewer):
    def form(answers=""):
        file = {"file": SimpleUploadedFile("herds.csv", as_text(SPRINGERS))}
        typed = {"categories": ["dairy"], "answers": answers}
        return HerdFileForm(typed, file, year=2023, user=reviewer)

    assert "Answer with springers=MEANING" in form().errors["file"][0]
    answer(staff, send(staff, SPRINGERS), Springers="heifers")
    for sent, heifers in ((form(), 15), (form("springers=ignore"), 10)):
        assert sent.is_valid()
        assert sent.herds.totals["heifers"] == heifers


@pytest.mark.parametrize("change", ["answer", "row"])
def test_a_preview_that_has_changed_is_shown_again_and_not_imported(staff, facility, change):
    page = send(staff, [["Facility ID", "Milking cows"], [999001, 500], [999077, 20]])
    upload = page.context["upload"]
    if change == "answer":
        answer(staff, staff.get(reverse("herds:columns", args=[upload.pk])), Milking_cows="swine")
    else:
        post(staff, "row", upload.pk, 2, choice="create")
    assert f'name="seen" value="{page.context["seen"]}"' in page.text
    page = post(staff, "start", upload.pk, seen=page.context["seen"])
    assert "This preview has changed" in page.text
    assert page.context["upload"].stage == "preview"
    page = post(staff, "start", upload.pk, seen=page.context["seen"])
    assert page.context["upload"].stage == "importing"
