import pytest

from emissions.editing import start_report
from emissions.models import Report, ReportingYear
from facilities.models import Membership, Role
from forms_reports.models import Submission
from tests.support.browser import PHONE, Person, audit
from tests.support.filing import set_ammonia_rate, set_throughput, sign
from tests.support.forms import errors_of, fields_of, submit
from tests.support.people import PASSWORD

SIGN = "/farms/sign/"
SIGNATURE = {"declared": "on", "name": "Example Consultant", "password": PASSWORD}

pytestmark = pytest.mark.usefixtures("quick_pdf")


def check(site, report, **changes):
    return submit(site, f"{SIGN}{report.pk}/", **changes)


def signed():
    return sorted(Submission.objects.values_list("report__facility__name", flat=True))


@pytest.fixture
def two(site, add_farm):
    """Both checked."""
    reports = add_farm("Alder", 900), add_farm("Birch", 950)
    assert check(site, reports[0]).url == f"{SIGN}{reports[1].pk}/"
    assert check(site, reports[1]).url == f"{SIGN}?year=2025"
    return reports


def test_one_password_gives_each_report_its_own_record(site, two):
    assert not signed()
    page = site.get(submit(site, SIGN, **SIGNATURE, title="Agent").url)
    assert "2 reports signed." in page.text
    assert page.text.count("Due date: May 1, 2026") == 2
    records = [submission.printout for submission in Submission.objects.all()]
    assert [r.statement.report.facility.name for r in records] == ["Alder", "Birch"]
    assert len({record.signature.sha256 for record in records}) == 2
    assert {record.signature.signer_title for record in records} == {"Agent"}


@pytest.mark.parametrize("fault", [{"password": "wrong"}, {"declared": None}, {"reports": None}])
def test_an_incomplete_signature_signs_nothing_and_keeps_the_checks(site, two, fault):
    page = submit(site, SIGN, **SIGNATURE | fault)
    assert list(errors_of(page)) == list(fault)
    assert not signed()
    assert len(page.context["checked"]) == 2


def test_only_ticked_reports_are_signed_and_a_second_click_signs_no_more(site, two):
    page = site.get(SIGN)
    first = fields_of(page)["reports"][:1]
    submit(site, SIGN, page, **SIGNATURE, reports=first)
    assert (
        "Already signed" in site.get(submit(site, SIGN, page, **SIGNATURE, reports=first).url).text
    )
    assert signed() == ["Alder"]


def test_a_report_that_was_never_checked_is_not_signed(site, add_farm):
    report = add_farm("Alder", 900)
    [fingerprint] = fields_of(site.get(f"{SIGN}{report.pk}/"))["seen"]
    page = site.post(SIGN, SIGNATURE | {"reports": f"{report.pk}:{fingerprint}"}, follow=True)
    assert "Check its answers first" in page.text
    assert not signed()


@pytest.mark.parametrize("is_checked_again", [False, True])
def test_a_report_edited_since_the_page_listed_it_is_left(site, two, consultant, is_checked_again):
    page = site.get(SIGN)
    set_throughput(two[0], consultant, 901)
    assert "Changed since you checked" in site.get(SIGN).text
    if is_checked_again:
        check(site, two[0])
    result = site.get(submit(site, SIGN, page, **SIGNATURE).url)
    assert "changed after you checked it" in result.text
    assert signed() == ["Birch"]


def test_new_rates_undo_the_checks(site, two):
    set_ammonia_rate(5)
    assert "2 reports were not signed" in site.get(submit(site, SIGN, **SIGNATURE).url).text
    assert not signed()
    assert not site.get(SIGN).context["checked"]


def test_a_page_that_is_out_of_date_checks_nothing(site, add_farm, consultant):
    report = add_farm("Alder", 900)
    page = site.get(f"{SIGN}{report.pk}/")
    set_throughput(report, consultant, 901)
    assert "changed after you opened the page" in check(site, report, shown=page).text
    assert not site.get(SIGN).context["checked"]


def test_someone_who_is_no_longer_the_signer_cannot_sign(site, two):
    page = site.get(SIGN)
    Membership.objects.filter(facility=two[0].facility).update(role=Role.PREPARER)
    submit(site, SIGN, page, **SIGNATURE)
    assert signed() == ["Birch"]


def test_copied_answers_must_be_confirmed(site, add_farm, consultant):
    sign(earlier := add_farm("Alder", 900, year="2024"), consultant)
    year = ReportingYear.objects.get(key="2025")
    report = start_report(earlier.facility, year, consultant, from_previous=True)
    assert "Confirm or change" in check(site, report).text
    assert not site.get(SIGN).context["checked"]


@pytest.mark.browser
def test_a_consultant_starts_checks_and_signs_on_a_phone(new_page, add_farm, consultant):
    for name in ("Alder Dairy", "Birch Dairy"):
        sign(add_farm(name, 900, year="2024"), consultant)
    add_farm("Cedar Creek Poultry and Egg Ranch", role=Role.PREPARER, county="Kern")
    person = Person(new_page(viewport=PHONE), consultant)

    def look(name):
        audit(person.page, name)
        person.page.set_viewport_size(PHONE)

    person.follow("See all 3 farms")
    person.enter("Name, owner, city or ID", "dairy")
    person.press("Search")
    person.follow("Tick all shown")
    person.press("Start the ticked")
    person.sees("2 reports started.")
    for report in Report.objects.filter(year="2025"):
        set_throughput(report, consultant, 950)
    person.page.goto("/farms/?tick=all")
    person.press("Mark the ticked ready")
    person.sees("2 reports marked ready.", "Ranch: Not started yet.")
    look("farms-table")

    person.follow("Check and sign 2 reports")
    person.follow("Check the first")
    look("farms-check")
    for name in ("Alder Dairy", "Birch Dairy"):
        person.sees(f"Are these answers right for {name}?")
        person.tick("Every marked answer above is right")
        person.press("They are right")
    look("farms-sign")
    person.tick("I make this declaration")
    person.enter("Your full name", consultant.name)
    person.enter("Your password", PASSWORD)
    person.press("Sign and submit")
    person.sees("2 reports signed.")
    look("farms-signed")

    person.follow("Receipt of Birch Dairy")
    person.press("Next farm: start Cedar Creek")
    assert "/reports/" in person.page.url
    assert Submission.objects.filter(report__year="2025").count() == 2
