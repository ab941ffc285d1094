import pytest
from django.urls import reverse

from emissions.models import Attachment, Status
from forms_reports.filing.amending import start_amendment
from forms_reports.filing.review import return_report
from forms_reports.models import Comment
from tests.district.review.farms import board_count, draft, farm, filed, parsed, signer_of, words
from tests.support.filing import accept, amend, attach, filing_of, set_throughput, sign
from tests.support.people import client_for

pytestmark = pytest.mark.usefixtures("rates")


@pytest.fixture
def report(rates):
    return filed(farm("Reviewed Dairy"))


def page_of(report):
    return reverse("review:report", args=[report.pk])


def act(client, report, action, version=1, **fields):
    data = {f"{action}-{name}": value for name, value in {"version": version, **fields}.items()}
    return client.post(page_of(report), {"action": action, **data}, follow=True)


def test_shows_last_year_the_board_and_each_warning_with_its_explanation(staff):
    filed(facility := farm("Grown"), 600, year="2024")
    board_count(facility, 1000)
    explanations = {"herd_changed:milking_cows": "Bought <b>a herd</b>", "identical": "As before"}

    text = words(staff.get(page_of(filed(facility, 900, explanations=explanations))))

    assert "Milking cows, head 600 900 +50.0%" in text
    assert "Milking cows 1,000 900 -100" in text
    assert "or say why. The farm says: Bought <b>a herd</b>" in text
    assert "Not explained" in text
    assert "no longer applies (identical). The farm says: As before" in text
    assert "Form S" in text


def test_an_earlier_draft_is_not_compared(staff):
    draft(facility := farm("Lapsed"), 0, year="2024")
    text = words(staff.get(page_of(filed(facility))))
    assert "This facility has no earlier signed report." in text


def test_shows_what_was_signed_while_the_farm_changes_its_working_copy(staff, reviewer):
    report = draft(farm("Tested"), own_factor=True)
    attach(report, "lab.txt", b"Measured in May.")
    sign(report, signer := signer_of(report.facility))
    return_report(report, reviewer, 1, "Recount")
    set_throughput(report, signer, 4321)
    Attachment.objects.all().delete()

    response = staff.get(page_of(report))

    assert "Own factor 10.5 lb/head Default factor 12.8 lb/head" in words(response)
    assert "4,321" not in words(response)
    (link,) = parsed(response).xpath("//dd//a[text()='lab.txt']/@href")
    assert staff.get(link).getvalue() == b"Measured in May."


def test_an_amendment_is_compared_with_the_version_before(staff, report):
    amend(report, signer_of(report.facility), 1000, reason="Missed a pen")
    text = words(staff.get(page_of(report)))
    assert "What changed since version 1" in text
    assert "Missed a pen" in text
    assert "Throughput (head count or amount) 900 1,000" in text


def test_starting_then_accepting_leads_on_to_the_next_report(staff, reviewer, report):
    following = filed(farm("Next"))
    assert "Version 1 is now under review" in words(act(staff, report, "start"))
    assert filing_of(report).assignee == reviewer
    response = act(staff, report, "accept")
    assert filing_of(report).status == Status.ACCEPTED
    assert parsed(response).xpath("//a[text()='Review the next report']/@href") == [
        page_of(following)
    ]


@pytest.mark.parametrize("action", ["start", "accept", "return", "comment", "note"])
def test_nothing_is_done_to_a_version_that_the_reviewer_has_not_seen(staff, report, action):
    amend(report, signer_of(report.facility), 1000)
    response = act(staff, report, action, version=1, text="About version 1")
    assert "The farm has signed version 2 since you opened this report" in words(response)
    assert ("About version 1" in words(response)) is (action not in ("start", "accept"))
    assert (filing_of(report).status, Comment.objects.count()) == (Status.SUBMITTED, 0)


def test_comments_reach_the_farm_on_return_and_notes_never_do(staff, report):
    farmer = client_for(signer_of(report.facility))
    act(staff, report, "comment", reference="ES1-P1", text="Count the far pen")
    response = act(staff, report, "note", text="Inspect this one")
    assert "Inspect this one" in words(response, "notes")
    assert "Inspect this one" not in words(response, "comments")
    assert "Count the far pen" not in words(farmer.get(reverse("filing:history", args=[report.pk])))

    assert "Sent" in words(act(staff, report, "return"), "comments")

    seen = words(farmer.get(reverse("filing:submit", args=[report.pk])))
    assert "Count the far pen" in seen
    assert "Inspect this one" not in seen
    assert farmer.get(page_of(report)).status_code == 403


def test_a_waiting_comment_can_be_removed_and_a_note_cannot(staff, report):
    act(staff, report, "comment", text="Mistaken")
    act(staff, report, "note", text="Kept")
    comment, note = Comment.objects.all()
    for key in (comment.pk, comment.pk, 10**30):
        assert "There is a problem" not in words(act(staff, report, "remove", comment=key))
    assert "Only a comment" in words(act(staff, report, "remove", comment=note.pk))
    assert list(Comment.objects.all()) == [note]


@pytest.mark.parametrize(
    ("action", "fields", "message"),
    [
        ("return", {}, "Tell the farm what to correct"),
        ("comment", {"text": " "}, "Write something first"),
        ("comment", {"text": "x", "reference": "ES9"}, "ES9 is not one of"),
        ("note", {"text": "x" * 2001}, "at most 2000 characters"),
        ("note", {"text": "a\0b"}, "Null characters"),
        ("assign", {"assignee": "9" * 30}, "not on the district's staff"),
        ("accept", {"version": "junk"}, "whole number"),
    ],
)
def test_bad_input_is_explained(staff, report, action, fields, message):
    assert message in words(act(staff, report, action, **fields))
    assert (filing_of(report).status, Comment.objects.count()) == (Status.SUBMITTED, 0)


def test_a_message_is_kept_on_screen_when_a_colleague_decided_first(staff, administrator, report):
    accept(report, administrator)
    text = words(act(staff, report, "return", text="A long message"))
    assert "cannot be returned now" in text
    assert "What you wrote was not saved: A long message" in text


def test_no_decision_is_offered_while_the_farm_amends(staff, report):
    start_amendment(report, signer_of(report.facility), "Recount")
    buttons = parsed(staff.get(page_of(report))).xpath("//main//button/text()")
    assert buttons == ["Assign", "Add the internal note"]


def test_a_draft_an_unknown_report_and_an_unknown_action(staff, report):
    unsigned = draft(farm("Drafting"))
    assert staff.get(page_of(unsigned)).url == unsigned.get_absolute_url()
    assert staff.get(reverse("review:report", args=[10**30])).status_code == 404
    assert act(staff, report, "delete").status_code == 400
