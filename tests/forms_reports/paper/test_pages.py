from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from openpyxl import load_workbook
from pypdf import PdfReader

from emissions.models import Report
from facilities.models import Facility, OutgoingMail
from forms_reports.filing.records import signed_pdf
from forms_reports.paper.entering import enter_paper, void_paper
from tests.support.filing import filing_of, fresh, owed, set_ammonia_rate
from tests.support.paper import key_in, scan, start, type_in
from tests.support.people import client_for


@pytest.fixture(autouse=True)
def rates(db):
    set_ammonia_rate(1)


def entries(**changes):
    posted = {"postmark": "2026-05-02", "signer_name": "Pat Example"}
    return {**posted, "scan": SimpleUploadedFile(*scan()), **changes}


def test_from_the_envelope_to_the_receipt(facility, reviewer):
    Facility.objects.update(contact_email="farm@example.com")
    client, url = client_for(reviewer), reverse("paper:start", args=[facility.pk, "2025"])
    assert url in client.get(reverse("paper:list"), {"q": "999001", "year": "2025"}).text
    refused = client.post(url, entries(postmark="2062-05-02"))
    assert "cannot be in the future" in refused.text
    assert "Pat Example" in refused.text
    for _ in range(2):
        client.post(url, entries())
    type_in(report := Report.objects.get(), reviewer, 1000)
    page = client.get(reverse("filing:submit", args=[report.pk]))
    assert "Your password" not in page.text
    enter, seen = reverse("paper:enter", args=[report.pk]), page.context["form"].initial["seen"]
    client.post(
        reverse("paper:envelope", args=[report.pk]), entries(postmark="2026-05-03", scan="")
    )
    stale = client.post(enter, {"seen": seen})
    assert "changed after you opened it" in stale.text
    for _ in range(2):
        client.post(enter, {"seen": stale.context["form"].initial["seen"]})
    assert (owed(report), filing_of(report).version) == (1050, 1)
    assert OutgoingMail.objects.filter(body__contains="Entered from paper by").count() == 1


def test_it_is_marked_everywhere(facility, reviewer, signer):
    report = key_in(facility, reviewer)
    submission, mark = report.submissions.get(), f"ntered from paper by {reviewer}"
    farms_pages = [
        reverse("emissions:home"),
        facility.get_absolute_url(),
        reverse("forms_reports:farms_table") + "?year=2025",
        report.get_absolute_url(),
        submission.get_absolute_url(),
        reverse("filing:history", args=[report.pk]),
        reverse("forms_reports:form", args=[report.pk, "X"]),
        f"{reverse('filing:verify')}?sha256={submission.sha256}",
    ]
    staffs = [reverse("review:report", args=[report.pk]), "/review/queue/?year=2025&kind=paper"]
    for user, pages in ((signer, farms_pages), (reviewer, staffs)):
        client = client_for(user)
        assert [url for url in pages if mark not in client.get(url).text] == []
    workbook = client.get(reverse("district:year_workbook", args=["2025"])).getvalue()
    *_, header, row = load_workbook(BytesIO(workbook))["Reports"].values
    assert row[header.index("Entered from paper by")] == str(reviewer)
    pages = [page.extract_text() for page in PdfReader(BytesIO(signed_pdf(submission))).pages]
    assert all("from paper" in page.lower() for page in pages)
    assert "electronically" not in "".join(pages)


def test_the_farm_is_not_shown_a_scan_that_was_replaced(facility, reviewer, signer):
    key_in(facility, reviewer, scan=scan("another farm's"))
    report = key_in(facility, reviewer, rekeying=True, scan=scan("its own"))
    urls = [each.attachments.get().get_absolute_url() for each in report.submissions.all()]
    assert [client_for(signer).get(url).status_code for url in urls] == [403, 200]
    assert client_for(reviewer).get(urls[0]).getvalue() == scan("another farm's")[1]


def test_a_voided_report_is_left_only_to_staff_and_to_verifying(facility, reviewer, signer):
    submission = (report := key_in(facility, reviewer)).submissions.get()
    void_paper(report, reviewer, 1, "Wrong farm")
    farm, scan_url = client_for(signer), submission.attachments.get().get_absolute_url()
    assert {farm.get(url).status_code for url in (report.get_absolute_url(), scan_url)} == {404}
    assert "has voided it" in farm.get(reverse("filing:verify"), {"sha256": submission.sha256}).text
    assert scan_url in client_for(reviewer).get(reverse("paper:list")).text


def test_details_reach_the_register_only_on_entry(facility, reviewer, signer):
    report, client = start(facility, reviewer), client_for(reviewer)
    url = reverse("emissions:details", args=[report.pk])
    form = client.get(url).context["form"]
    typed = {field.name: field.value() or "" for field in form} | {"contact_name": "Miskeyed"}
    assert client.post(url, typed).status_code == 302
    assert Facility.objects.get().contact_name == facility.contact_name
    assert client_for(signer).post(url, typed).status_code == 403
    type_in(fresh(report), reviewer, 1000)
    enter_paper(report, reviewer, make_pdf=False)
    assert Facility.objects.get().contact_name == "Miskeyed"
    void_paper(report, reviewer, 1, "Wrong farm")
    assert Facility.objects.get().contact_name == facility.contact_name


@pytest.mark.parametrize(("postmark", "is_doubted"), [("2025-12-31", True), ("2026-01-01", False)])
def test_a_postmark_within_the_reports_year_is_doubted(facility, reviewer, postmark, is_doubted):
    client, url = client_for(reviewer), reverse("paper:start", args=[facility.pk, "2025"])
    assert "Choose yours again" in client.post(url, entries(signer_name="")).text
    client.post(url, entries(postmark=postmark))
    type_in(report := Report.objects.get(), reviewer, 1000)
    page = client.get(reverse("filing:submit", args=[report.pk]))
    assert ("from before the end of 2025" in page.text) is is_doubted
