import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from aer.core.errors import Refused
from emissions.editing import editing
from emissions.models import ReportingYear, Throughput
from emissions.report_cache import Stamp, cached_reports, read_uncached
from emissions.writing import replace_contents
from facilities.models import Facility
from tests.support.filing import sign
from tests.support.forms import submit

pytestmark = pytest.mark.django_db(transaction=True)


def test_a_report_is_read_once_until_anything_about_it_changes(dairy):
    assert dairy.now.current is dairy.now.current
    dairy.save("worksheet", milking_cows="950")
    assert dairy.rows()[0] == ("58a", 950)
    dairy.save("details", city="Newtown")
    assert dairy.now.data.facility.city == "Newtown"
    Facility.objects.update(district_id="123456")
    assert dairy.now.data.facility.id == "123456"
    ReportingYear.objects.filter(key="2006-07").update(edition="2022")
    assert dairy.now.current.edition.key == "2022"
    replace_contents([(dairy.now.report, dairy.now.data.but(sources=()))])
    assert dairy.rows() == []


def test_an_edit_that_is_rolled_back_is_not_remembered(dairy):
    with transaction.atomic():
        with editing(dairy.now, "Changed a count") as locked:
            Throughput.objects.update(amount=1)
            cached_reports([Stamp.of(locked.report)])
        transaction.set_rollback(True)
    assert dairy.rows()[0] == ("58a", 900)


def test_what_a_worksheet_save_leaves_in_memory_is_what_it_stored(equipped, blank):
    saves = [
        {"milking_cows": "1,200.500", "layers": "4000", "feed": "12.0"},
        {"heifers": "", "band_2": "1.5", "band_0": "98.50", "flushed": "yes", "bmp": "yes"},
        {"practice": "split", "share_digester": "40.0", "share_land_application": "60"},
        {"layers": "", "dry_cows": "0"},
    ]
    for farm in (equipped, blank):
        for changes in saves:
            url = farm.url("worksheet")
            assert (
                "Saved at" in submit(farm.client, url, None, {"HX-Request": "true"}, **changes).text
            )
            workspace = farm.now
            with CaptureQueriesContext(connection) as queries:
                in_memory = workspace.current
            stored = read_uncached(workspace.report)
            assert not any("emissions_process" in query["sql"] for query in queries)
            assert in_memory.data.plain() == stored.data.plain()
            assert in_memory.results == stored.results


def test_an_edit_sees_what_changed_after_its_report_was_opened(dairy):
    opened = dairy.now
    assert opened.result(1, 1).process.throughput == 900
    dairy.save("worksheet", milking_cows="950")
    with editing(opened, "Changed a count") as locked:
        assert locked.result(1, 1).process.throughput == 950

    opened = dairy.now
    sign(dairy.report, dairy.user)
    with pytest.raises(Refused, match="has been signed"), editing(opened, "Changed a count"):
        pytest.fail("A signed report was opened for editing.")


def test_a_later_year_follows_what_was_signed_for_the_one_before(dairy, start):
    later = start("2022")
    dairy.save("worksheet", milking_cows="950")
    assert later.now.previous is None
    sign(dairy.report, dairy.user)
    assert later.now.previous.results[0].process.throughput == 950
    ReportingYear.objects.filter(key="2006-07").update(edition="2022")
    assert later.now.previous.edition.key == "2007"
    assert dairy.now.previous is None
