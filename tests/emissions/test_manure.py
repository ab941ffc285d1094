"""Each kind of animal's own answer about manure, and the evidence for a claim."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from aer.core.errors import BadInput
from emissions.answers import manure_unanswered
from emissions.report_files import export_report, import_report
from emissions.tasks import clear_out_files
from tests.support.filing import sign
from tests.support.forms import errors_of
from tests.support.people import client_for

MIXED = {"milking_cows": "900", "layers": "5,000", "swine": "700"}


def disposals(farm):
    return [dict(result.process.disposal) for result in farm.now.current.results]


def unanswered(farm):
    now = farm.now
    return manure_unanswered(now.report, now.data)


def receipt(name="receipt.pdf"):
    return SimpleUploadedFile(name, b"%PDF hauled")


def test_cattle_birds_and_swine_each_have_their_own_answer(blank):
    shares = {"swine_share_digester": "40", "swine_share_none": "60"}
    blank.save("worksheet", **MIXED, practice="digester", swine_practice="split", **shares)
    assert disposals(blank) == [{"digester": 100}, {}, {"digester": 40, "none": 60}]
    assert unanswered(blank) == ["birds"]
    blank.save("worksheet", birds_practice="none")
    assert unanswered(blank) == []
    assert blank.get("worksheet").context["form"]["birds_practice"].value() == "none"


def test_no_practice_is_chosen_for_the_farm(blank):
    blank.save("worksheet", milking_cows="900")
    for page in (blank.get("worksheet"), blank.get("process", 1, 1)):
        assert page.context["form"]["practice"].value() is None
        assert "Not answered yet" in page.text


def test_a_post_with_one_answer_gives_it_to_all_the_animals(blank):
    sent = MIXED | {"flushed": "no", "bmp": "no", "practice": "out_of_basin"}
    assert blank.client.post(blank.url("worksheet"), sent).status_code == 302
    assert disposals(blank) == [{"out_of_basin": 100}] * 3
    blank.save("worksheet", birds_practice="none")
    assert (
        blank.client.post(blank.url("worksheet"), sent | {"practice": "varies"}).status_code == 302
    )
    assert disposals(blank)[:2] == [{"out_of_basin": 100}, {}]


def test_the_answer_for_cattle_that_are_gone_does_not_pass_to_the_birds(blank):
    blank.save("worksheet", milking_cows="900", layers="5,000", practice="digester")
    for _ in range(2):
        blank.save("worksheet", milking_cows="", practice="digester")
    assert disposals(blank) == [{}]


def test_a_new_process_takes_its_sources_practices(dairy):
    dairy.save("worksheet", bmp="yes")
    dairy.save("add_process", 1, activity="58d")
    dairy.save("process", 1, 4, amount="50")
    calves = dairy.now.result(1, 4).process
    assert (calves.disposal, calves.bmp) == ({"land_application": 100}, True)


def test_new_birds_beside_cattle_are_asked_about(dairy):
    dairy.save("add_process", 1, activity="59a")
    dairy.save("process", 1, 4, amount="5,000")
    assert unanswered(dairy) == ["birds"]


def test_birds_that_come_back_are_asked_about_again(dairy):
    dairy.save("worksheet", layers="5,000", birds_practice="digester")
    dairy.save("worksheet", layers="")
    dairy.save("worksheet", broilers="5,000")
    assert unanswered(dairy) == ["birds"]


def test_feed_that_turns_out_to_be_birds_takes_their_practice(blank):
    blank.save("worksheet", layers="5,000", feed="100", birds_practice="out_of_basin")
    blank.save("activity", 1, 2, activity="59a", drop="59a")
    assert disposals(blank) == [{"out_of_basin": 100}] * 2


def test_a_new_line_among_differing_processes_follows_the_largest(dairy):
    dairy.save("process", 1, 2, practice="digester")
    dairy.save("worksheet", calves="50")
    assert disposals(dairy)[3] == {"land_application": 100}


def test_evidence_is_kept_signed_and_seen_only_by_the_farm(dairy, neighbor):
    dairy.save("worksheet", practice="digester", destination="Example Digester")
    dairy.save("manure_evidence", "cattle", attach=receipt())
    dairy.save("worksheet", milking_cows="950")
    clear_out_files.call()
    (warning,) = dairy.now.warnings
    assert warning.answer == "Example Digester (attached: receipt.pdf)"
    ((_, file),) = dairy.now.data.attachments()
    assert dairy.get("attachment", file.sha256).content == b"%PDF hauled"
    assert client_for(neighbor).get(dairy.url("attachment", file.sha256)).status_code == 404

    signed = sign(dairy.report, dairy.user).attachments.get()
    assert (signed.reference, signed.file_id) == ("Cattle manure", file.sha256)


def test_evidence_can_be_refused_and_removed(dairy):
    assert "attach" in errors_of(dairy.send("manure_evidence", "cattle", attach=receipt("a.exe")))
    dairy.save("manure_evidence", "cattle", attach=receipt())
    ((_, file),) = dairy.now.data.attachments()
    dairy.save("manure_evidence", "cattle", remove=file.sha256)
    assert dairy.now.data.manure_evidence == {}
    assert dairy.get("manure_evidence", "goats").status_code == 404


def test_evidence_travels_in_a_report_file_but_never_as_a_hash_alone(dairy, facility):
    dairy.save("manure_evidence", "cattle", destination="Example Digester", attach=receipt())
    before = dairy.now.data
    import_report(facility, dairy.user, export_report(before), replace=True)
    assert dairy.now.data == before
    with pytest.raises(BadInput, match="is empty"):
        import_report(facility, dairy.user, json.dumps(before.plain()).encode(), replace=True)


def test_a_recycling_credit_on_a_default_factor_keeps_its_evidence(dairy):
    typed = {"recycled_lb": "40,000", "recycled_to": "Example Recycler", "attach": receipt()}
    dairy.save("pollutant", 1, 1, "NH3", **typed)
    (warning,) = dairy.now.warnings
    assert warning.answer == "Example Recycler (attached: receipt.pdf)"
    assert dairy.now.result(1, 1).emission("NH3").uses_default
