import pytest
from django.urls import reverse

from emissions.editing import editing
from emissions.models import Report
from emissions.reading import report_data
from emissions.workspace import Workspace
from facilities.jobs import run_waiting_jobs
from facilities.models import Facility, LogEntry
from herds import importing
from herds.models import BoardCount, RememberedAnswer
from tests.herds.sheets import TABLE, imported, outcomes, post, send, uploaded
from tests.support.filing import set_throughput
from tests.support.people import client_for


@pytest.fixture
def staff(reviewer):
    return client_for(reviewer)


def own(cows, heading="Milking cows"):
    return [["Facility ID", "Place ID", "Phone", heading], [999001, 900001, "951-555-0100", cows]]


def undo(client, upload):
    post(client, "undo", upload.pk)
    post(client, "undo", upload.pk)
    run_waiting_jobs()
    return client.get(upload.get_absolute_url()).text


def state():
    drafts = [(report_data(r), r.origin, r.unconfirmed) for r in Report.objects.all()]
    return drafts, [count.head for count in BoardCount.objects.all()], [*Facility.objects.values()]


def test_imports_are_undone_from_the_last_to_the_first(staff, facility):
    Facility.objects.update(contact_phone="", place_id="")
    before = state()
    first = imported(staff, own(900))
    between = state()
    second = imported(staff, own(9000))
    assert before != between != state()
    assert "The import has been undone" in undo(staff, second)
    assert state() == between
    undo(staff, first)
    assert state() == before
    assert LogEntry.objects.filter(text__startswith="Undid the import").count() == 2


def test_undoing_leaves_a_later_import_alone(staff, facility):
    Facility.objects.update(place_id="900001")
    first = imported(staff, own(900))
    imported(staff, own(950))
    later = state()[:2]
    undo(staff, first)
    assert (state()[:2], outcomes(first)) == (later, ["kept"])


@pytest.mark.parametrize("is_typed_in", [False, True])
def test_an_import_undone_out_of_turn_can_be_undone_again(staff, facility, signer, is_typed_in):
    imported(staff, own(800))
    if is_typed_in:  # Then only the water board's count changes.
        set_throughput(Report.objects.get(), signer, 780)
    before = state()
    first, second = imported(staff, own(900)), imported(staff, own(950))
    for _ in range(2):
        assert "Undo the rest of this import" in undo(staff, first)
    undo(staff, second)
    assert BoardCount.objects.get().milking_cows == 900
    assert "Undo the rest of this import" not in undo(staff, first)
    assert (state(), outcomes(first)) == (before, ["undone"])


def test_undoing_keeps_the_farms_typing_but_not_the_boards_count(staff, facility, signer):
    upload = imported(staff, own(900))
    with editing(Workspace(Report.objects.get(), signer), "Typed"):
        pass
    assert "It may still hold this file" in undo(staff, upload)
    assert (Report.objects.count(), BoardCount.objects.count()) == (1, 0)


def test_a_draft_that_staff_are_keying_in_is_neither_undone_nor_overwritten(staff, facility):
    upload = imported(staff, own(900))
    Report.objects.update(is_being_keyed=True)
    undo(staff, upload)
    assert outcomes(upload) + outcomes(imported(staff, own(950))) == ["kept", "protected"]


def test_a_preparer_undoes_their_own_import(preparer):
    client = client_for(preparer)
    undo(client, imported(client, own(900)))
    assert not Report.objects.exists()


@pytest.mark.parametrize(("button", "drafts"), [("start", 2), ("undo", 0)])
def test_a_long_import_that_stopped_is_finished_or_undone(staff, monkeypatch, button, drafts):
    upload = uploaded(staff, TABLE)
    post(staff, "choose_for_all", upload.pk, choice="create")
    post(staff, "start", upload.pk)
    monkeypatch.setattr(importing, "PORTION", 1)
    with monkeypatch.context() as patch:
        write, calls = importing._write, iter([True, False])
        patch.setattr(importing, "_write", lambda *what: write(*what) if next(calls) else 1 / 0)
        run_waiting_jobs()
    assert "after 1 of the 2 farms were imported" in staff.get(upload.get_absolute_url()).text
    post(staff, button, upload.pk)
    run_waiting_jobs()
    upload.refresh_from_db()
    assert upload.is_finished
    assert Report.objects.count() == BoardCount.objects.count() == drafts
    assert upload.facilities_created == Facility.objects.count()


def test_a_warning_lapses_when_its_count_is_corrected(staff, facility, signer):
    imported(staff, [["Facility ID", "Cows", "Heifers"], [999001, 900, 50]])
    report, farm = Report.objects.get(), client_for(signer)

    def shown():
        pages = (
            reverse(f"emissions:{name}", args=[report.pk]) for name in ("validation", "report")
        )
        return ["does not say which class" in farm.get(page, follow=True).text for page in pages]

    assert shown() == [True, True]
    set_throughput(report, signer, 780)
    assert shown() == [False, False]


def test_a_forgotten_answer_is_asked_again(staff, preparer):
    RememberedAnswer.objects.create(key="springers", wording="Springers", meaning="calves")
    assert uploaded(staff, own(60, "Springers")).totals == {"calves": "60"}
    post(client_for(preparer), "answers", key="springers")
    assert "Springers" in staff.get(reverse("herds:answers")).text
    post(staff, "answers", key="springers")
    assert "its numbers may be animals" in send(staff, own(60, "Springers")).text
