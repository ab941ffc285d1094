"""Whatever was copied or imported is marked so, until it is changed or confirmed."""

from importlib import import_module

import pytest
from django.apps import apps

from emissions.answers import confirm_figures, manure_unanswered, unconfirmed_figures
from emissions.editing import editing
from emissions.models import Report
from emissions.report_files import import_report
from tests.support.filing import sign
from tests.support.full_report import full_report
from tests.support.reports import data_with, process, store_report


@pytest.fixture
def copy(equipment_report, signer, start):
    sign(equipment_report, signer)
    return start("2026", from_previous=True)


def marks(farm):
    now = farm.now
    return unconfirmed_figures(now.report, now.data)


def hint(farm, name, *page):
    return farm.get(*page or ["worksheet"]).context["form"][name].help_text


def test_a_change_takes_the_mark_off_that_figure_alone(copy):
    before = marks(copy)
    assert {before[key] for key in ("ES1-P1:throughput", "ES2-P1:throughput")} == {"copied"}
    copy.save("worksheet")
    copy.save("process", 2, 1)
    assert marks(copy) == before

    copy.save("worksheet", milking_cows="1,150")
    assert before.keys() - marks(copy).keys() == {"ES1-P1:throughput"}
    assert "Copied" not in hint(copy, "milking_cows")
    assert all("Copied" in hint(copy, name) for name in ("heifers", "practice", "flushed", "bmp"))
    assert "Copied" in hint(copy, "amount", "process", 2, 1)


def test_animals_with_no_lanes_have_no_mark_for_flushing(facility, signer, start):
    sign(store_report(facility, data_with(process("58d"))), signer)
    farm = start("2026", from_previous=True)
    farm.save("worksheet", calves="950")
    assert set(marks(farm)) == {"ES1-P1:disposal", "ES1-P1:bmp"}


def test_confirming_takes_off_the_marks_named_or_all(copy):
    for keys, is_left in ((["ES2-P1:throughput"], True), (None, False)):
        with editing(copy.now, "Confirmed") as locked:
            confirm_figures(locked.report, locked.data, keys)
        assert "ES2-P1:throughput" not in marks(copy)
        assert ("ES1-P1:throughput" in marks(copy)) is is_left


def test_a_figure_typed_where_a_copied_one_was_deleted_has_no_mark(copy):
    copy.save("delete_process", 2, 1)
    copy.save("add_process", 2, activity="engine_diesel")
    assert not [key for key in marks(copy) if key.startswith("ES2-P1")]


def test_last_years_no_practice_is_an_answer(facility, signer, start):
    sign(store_report(facility, data_with(process())), signer)
    now = start("2026", from_previous=True).now
    assert manure_unanswered(now.report, now.data) == []


def test_a_file_marks_all_that_it_brings(facility, signer, start):
    import_report(facility, signer, full_report(), replace=False)
    farm = start("2023")
    assert marks(farm)["ES2-P3:NH3"] == marks(farm)["substance:Chlorine"] == "imported"
    row = farm.report.substances.get().pk
    farm.save("substance", row)
    assert "Imported" in hint(farm, "name", "substance", row)
    farm.save("substance", row, used_lb="3")
    assert "substance:Chlorine" not in marks(farm)


def test_marks_never_stop_a_signature(copy):
    sign(copy.report, copy.user)
    assert marks(copy) == {}


def test_an_untouched_draft_of_the_last_release_gets_its_marks(copy):
    expected = marks(copy)
    Report.objects.update(unconfirmed={})
    import_module("emissions.migrations.0003_mark_untouched_drafts").mark_figures(apps, None)
    assert marks(copy) == expected
    assert Report.objects.get(year="2025").unconfirmed == {}
