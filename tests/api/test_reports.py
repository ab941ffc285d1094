import hashlib
import io
import json

import pytest
from django.core.management import call_command

from api.description import EXAMPLES
from district.register.merges import merge_facilities
from emissions.core.figures import Mark
from emissions.models import Report, Status
from facilities.models import Facility, Membership, Role
from forms_reports.filing.amending import start_amendment
from forms_reports.filing.audits import issue_assessment
from forms_reports.paper.entering import enter_paper
from tests.support.api import Caller, faults
from tests.support.files import EXAMPLES as FILES
from tests.support.filing import filing_of, set_ammonia_rate, set_throughput, sign
from tests.support.full_report import full_report
from tests.support.paper import DUE, start, type_in
from tests.support.people import make_facility
from tests.support.reports import data_with, process, store_report

FILE = EXAMPLES["ReportData"]


@pytest.fixture
def caller(preparer):
    return Caller(preparer)


@pytest.fixture
def address(facility):
    return f"facilities/{facility.pk}/reports/2025"


def test_calculate_gives_what_the_command_gives_and_stores_nothing(viewer):
    caller = Caller(viewer, read_only=True)
    for path in set(FILES.glob("report-*.json")) - set(FILES.glob("*.expected.json")):
        call_command("calculate", path, "--json", stdout=(printed := io.StringIO()))
        assert caller.post("calculate", path.read_bytes()).json() == json.loads(printed.getvalue())
    assert not Report.objects.exists()


def test_the_sites_own_rates_are_used_and_numbers_stay_exact(caller):
    assert caller.read("years/2025")["schedule"] is None
    set_ammonia_rate("0.0000001")
    assert caller.read("years/2025")["schedule"]["toxics"]["NH3"]["rate"] == "0.0000001"
    body = json.dumps(FILE).replace('"900"', "100000000.000000123456")
    result = caller.post("calculate", body).json()
    assert (result["pounds"]["NH3"], result["fees"]["toxics"]) == ("7400000000.000009", "740.00")
    assert "use one of" in faults(caller.post("calculate", FILE | {"year": "1066"}), 422)["year"]


def test_a_draft_is_made_with_its_figures_unconfirmed(caller, address):
    made = caller.put(address, FILE)
    report = Report.objects.get()
    assert (made.status_code, made["Location"]) == (201, f"/api/v1/reports/{report.pk}")
    assert set(report.unconfirmed.values()) == {Mark.IMPORTED}
    assert made.json() == caller.read(made["Location"])
    assert made.json()["unconfirmed"] == list(report.unconfirmed)
    assert made.json()["results"]["pounds"]["NH3"] == "66600.000000"
    assert made.json()["file"]["facility"]["city"] == "Exampleton"


def test_replacing_needs_the_present_etag(caller, address, signer):
    faults(caller.put(address, FILE, if_match="*"), 412)
    first = caller.put(address, FILE, if_none_match="*")["ETag"]
    assert set(faults(caller.put(address, FILE), 428)) == {"If-Match"}
    faults(caller.put(address, FILE, if_none_match="*"), 412)
    second = caller.put(address, FILE, if_match=f"W/{first}")
    assert second.status_code == 200
    faults(caller.put(address, FILE, if_match=first), 412)

    set_throughput(report := Report.objects.get(), signer, 950)
    faults(caller.put(address, FILE, if_match=second["ETag"]), 412)
    faults(caller.post(f"reports/{report.pk}/ready", if_match=second["ETag"]), 412)
    [herd] = caller.read(f"reports/{report.pk}")["file"]["sources"][0]["processes"]
    assert herd["throughput"] == "950"


def test_a_file_that_was_read_can_be_sent_back_with_its_attachments(caller, address, neighbor):
    whole = json.loads(full_report(year="2025"))
    file = {key: whole[key] for key in ("sources", "manure_evidence", "substances")}
    made = caller.put(address, FILE | file).json()
    assert caller.put(address, made["file"], if_match=made["etag"]).json()["file"] == made["file"]

    other = f"facilities/{neighbor.memberships.get().facility_id}/reports/2025"
    faults(Caller(neighbor).put(other, made["file"] | {"facility": {}}), 422)


@pytest.mark.parametrize(
    ("change", "places"),
    [
        ({"year": "2024"}, "year"),
        ({"sorces": []}, "sorces"),
        ({"facility": {"id": "999002"}}, "facility.id"),
        (
            {"facility": {"zip_code": "925", "county": "Atlantis", "contact_phone": "none"}},
            "facility.zip_code facility.county facility.contact_phone",
        ),
        (
            {"facility": {"name": " ", "naics": "12", "hours_per_day": 25, "city": "x" * 81}},
            "facility.name facility.naics facility.hours_per_day facility.city",
        ),
        ({"signer": {"email": "x"}, "status": {"state": "sold"}}, "signer.email status.since"),
        ({"substances": [{"name": "Solvent"}]}, "substances[0].used_lb"),
        (
            {"sources": [{"processes": [{"activity": "58a", "throughput": -1}]}]},
            "sources[0].processes[0].throughput",
        ),
    ],
)
def test_what_the_pages_refuse_is_refused_and_nothing_is_stored(caller, address, change, places):
    assert set(faults(caller.put(address, FILE | change), 422)) == set(places.split())
    assert not Report.objects.exists()


def test_a_wrong_detail_that_is_saved_already_blocks_nothing(caller, address):
    Facility.objects.update(contact_phone="none")
    made = caller.put(address, FILE | {"facility": {"contact_phone": "none"}})
    assert made.status_code == 201
    faults(caller.put(address, FILE | {"facility": {"contact_phone": "nil"}}, if_match="*"), 422)


def test_ready_lists_the_errors_and_never_signs(caller, address, preparer):
    empty = caller.put(address, FILE | {"sources": [], "facility": {"city": ""}}).json()
    ready = f"reports/{empty['id']}/ready"
    assert set(faults(caller.post(ready), 409)) == {"facility.city", "herd"}
    caller.put(address, FILE, if_match=empty["etag"])
    assert caller.post(ready).json()["ready_at"] == caller.post(ready).json()["ready_at"]
    report = Report.objects.get()
    assert (report.status, report.ready_by) == (Status.DRAFT, preparer)
    assert caller.put(address, FILE, if_match="*").json()["ready_at"] is None


def test_a_signed_report_is_read_and_changes_only_by_amendment(caller, address, signer, quick_pdf):
    path = caller.put(address, FILE)["Location"]
    faults(caller.get(f"{path}/versions/1"), 404)
    submission = sign(report := Report.objects.get(), signer)
    assert "amendment" in caller.put(address, FILE, if_match="*").json()["detail"]
    faults(caller.post(f"{path}/ready"), 409)
    [version] = caller.read(path)["versions"]
    record = caller.get(f"{path}/versions/1").content
    assert hashlib.sha256(record).hexdigest() == version["sha256"] == submission.sha256
    assert caller.get(f"{path}/package.pdf").content == submission.pdf.content

    start_amendment(report, signer, "Recounted")
    assert caller.put(address, FILE, if_match="*").json()["status"] == Status.AMENDING
    assert caller.get(f"{path}/package.pdf?version=1").content == submission.pdf.content


def test_after_a_merge_both_reports_are_read_under_the_survivor(facility, signer, administrator):
    duplicate = make_facility("Example Dairy, again", "999003")
    Membership.objects.create(facility=duplicate, user=signer, role=Role.SIGNER)
    reports = [store_report(farm, data_with(process())) for farm in (facility, duplicate)]
    for report in reports:
        sign(report, signer)
    merge_facilities(facility, duplicate, "One farm", keep=[reports[1].pk], by=administrator)
    caller = Caller(signer)
    assert caller.ids(f"reports?facility={facility.pk}") == [report.pk for report in reports]
    read = [caller.read(f"reports/{report.pk}") for report in reports]
    assert [each["set_aside"] for each in read] == [True, False]
    assert {(each["facility"], each["district_id"]) for each in read} == {
        (str(facility.pk), "999001")
    }


def test_a_paper_report_says_so_and_is_not_changed_while_it_is_keyed(
    caller, address, facility, reviewer
):
    report = start(facility, reviewer, DUE)
    assert "from paper" in caller.put(address, FILE, if_match="*").json()["detail"]
    faults(Caller(reviewer).post(f"reports/{report.pk}/ready"), 403)
    type_in(report, reviewer, 1000)
    enter_paper(report, reviewer, make_pdf=False)
    assert reviewer.name in caller.read(f"reports/{report.pk}")["versions"][0]["keyed_by"]


def test_results_that_are_an_audits_are_marked_so(caller, accepted_report, reviewer, signer):
    def marks():
        whole = caller.get(f"reports/{accepted_report.pk}").json()
        [listed] = caller.get("reports").json()["results"]
        return whole["audited"], listed["audited"], whole["results"]["pounds"]

    *before, own = marks()
    found = filing_of(accepted_report).statement.report
    herd = found.sources[0].but(processes=(found.sources[0].processes[0].but(throughput=3000),))
    issue_assessment(accepted_report, reviewer, found.but(sources=(herd,)), "Counted")
    *after, audited = marks()
    assert (before, after, audited != own) == ([False, False], [True, True], True)

    start_amendment(accepted_report, signer, "Recounted")
    assert marks() == (False, False, own)
