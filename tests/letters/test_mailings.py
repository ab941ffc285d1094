import io
from datetime import timedelta

import pytest
from django.template.loader import render_to_string
from django.urls import reverse
from lxml import html
from pypdf import PdfReader

from aer.core.errors import Refused
from facilities.jobs import run_waiting_jobs
from facilities.models import Duty, Facility, LogEntry
from letters import mailings
from letters.addresses import HAS_POSTAL_ADDRESS, postal_address
from letters.mailings import Letter, start_mailing
from letters.models import Mailing, MailingFile
from tests.support.pdf_tags import assert_accessible, tags_of, verapdf_faults
from tests.support.people import client_for, make_facility


def mail_to(facilities, user):
    """Any template that prints its context will do for a body."""
    letters = [Letter(each, {"button": f"Secret of {each.name}"}) for each in facilities]
    return start_mailing("Notes", "kit/form_actions.html", letters, duty=Duty.REVIEW, by=user)


def test_batches_become_one_pdf_with_a_page_for_each_letter(reviewer, monkeypatch):
    monkeypatch.setattr(mailings, "LETTERS_AT_ONCE", 2)
    mailing = mail_to([make_facility(f"<Farm {n}>", str(n)) for n in range(3)], reviewer)
    client = client_for(reviewer)
    assert "0 of 3 letters" in client.get(mailing.get_absolute_url()).text
    assert b"Secret" not in bytes(MailingFile.objects.get().sealed)
    run_waiting_jobs()
    mailings.print_mailing.call(mailing.pk)  # A job may be run twice.

    pdf = client.get(reverse("letters:pdf", args=[mailing.pk])).content
    pages = [page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages]
    assert [f"Secret of <Farm {n}>" in page for n, page in enumerate(pages)] == [True] * 3
    assert "PO Box 1\nExampleton CA 92500" in pages[2]
    letters = PdfReader(io.BytesIO(pdf))
    marks = [(mark.title, letters.get_destination_page_number(mark)) for mark in letters.outline]
    assert marks == [(f"<Farm {n}>", n) for n in range(3)]
    tags = [tag for tag in tags_of(letters.root_object["/StructTreeRoot"]) if "/Pg" in tag]
    assert [letters.get_page_number(tag["/Pg"]) for tag in tags if tag["/S"] == "/Art"] == [0, 1, 2]
    assert b"%PDF" not in bytes(MailingFile.objects.get().sealed)
    assert LogEntry.objects.filter(text__startswith="Downloaded the PDF").count() == 1


def test_the_pdf_has_its_title_and_marks_the_spanish(facility, reviewer, tmp_path):
    letters = [Letter(facility, {"url": "https://example.com/", "code": "ABCD"})]
    title = "Letters (Peña)"
    mailing = start_mailing(title, "enrolling/letter.html", letters, duty=Duty.REVIEW, by=reviewer)
    run_waiting_jobs()
    mailing.refresh_from_db()
    (path := tmp_path / "letters.pdf").write_bytes(mailings.download_letters(mailing, by=reviewer))

    pdf = PdfReader(path)
    tags = list(tags_of(pdf.root_object["/StructTreeRoot"]))[1:]
    spanish = [tag["/K"][0].get_object()["/S"] for tag in tags if tag.get("/Lang") == "es"]
    assert (pdf.metadata.title, len(pdf.pages)) == (title, 1)
    assert spanish == ["/H1", "/P", "/P"]
    assert "/Table" not in [tag["/S"] for tag in tags]
    assert_accessible(path.read_bytes())
    assert verapdf_faults([path]) == []


@pytest.mark.parametrize("template", ["enrolling/letter.html", "billing/notice_letter.html"])
def test_a_letters_sections_are_its_spanish_parts(template):
    body = html.fromstring(render_to_string(template, {"url": "/", "code": "ABCD"}))

    assert (
        body.xpath("//*[@lang]") == body.xpath("//section[@lang='es']") == body.xpath("//section")
    )


def test_a_failed_pdf_can_be_tried_again_and_a_deleted_one_is_not_made(
    facility, reviewer, monkeypatch
):
    monkeypatch.setattr(mailings, "render_pdf", lambda *args: 1 / 0)
    mailing, client = mail_to([facility], reviewer), client_for(reviewer)
    run_waiting_jobs()
    assert "could not be finished" in client.get(mailing.get_absolute_url()).text
    page = client.post(reverse("letters:retry", args=[mailing.pk]), follow=True)
    assert "Making the PDF" in page.text

    page = client.post(reverse("letters:delete", args=[mailing.pk]), follow=True)
    mailings.print_mailing.call(mailing.pk)
    assert "no longer kept" in page.text
    assert client.get(reverse("letters:pdf", args=[mailing.pk])).status_code == 409


def test_letters_are_kept_for_a_week(facility, reviewer):
    old, new = mail_to([facility], reviewer), mail_to([facility], reviewer)
    Mailing.objects.filter(pk=old.pk).update(asked_at=old.asked_at - timedelta(days=8))
    mailings.clear_old_letters.call()
    assert MailingFile.objects.get().mailing == new


def test_a_letter_goes_to_the_mailing_address_or_else_to_the_farm(reviewer):
    to_farm = make_facility("To the farm", "1", mailing_address="")
    nowhere = make_facility("Nowhere", "2", mailing_address="", city="", zip_code="")
    assert postal_address(to_farm)["street"] == "1 Example Road"
    assert list(Facility.objects.filter(HAS_POSTAL_ADDRESS)) == [to_farm]
    with pytest.raises(Refused, match=r"Nowhere \(2\) has no address"):
        mail_to([to_farm, nowhere], reviewer)
