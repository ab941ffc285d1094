import io
import re
from datetime import timedelta

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone
from pypdf import PdfReader

from aer.core.errors import Refused
from enrolling import codes, ids, rounds
from enrolling.core.sequence import free_ids, next_id
from enrolling.models import InvitationRound
from facilities.enrollment import with_enrollment
from facilities.models import AccessCode, Facility, Invitation, OutgoingMail, Role
from facilities.register import change_facility
from tests.enrolling.letters_sent import codes_in
from tests.support.filing import sign, store_ammonia_report
from tests.support.mail import delivered, path_in
from tests.support.people import PASSWORD, client_for, make_facility, make_user

NO_ADDRESS = {"address": "", "mailing_address": ""}


def states():
    return dict(with_enrollment(Facility.objects.all()).values_list("name", "enrollment"))


def invite_all(staff):
    return rounds.send_round(rounds.not_yet_invited(), by=staff)


def test_one_click_emails_those_it_can_and_writes_to_the_rest(signer, reviewer):
    make_facility("Emailed", "1", contact_email="Owner@Example.com")
    make_facility("Posted", "2", contact_email="")
    make_facility("Has a staff address", "3", contact_email=reviewer.email)
    make_facility("Nowhere", "4", contact_email="", **NO_ADDRESS)
    make_facility("Closed", "5", closed_on=timezone.localdate())
    staff = client_for(reviewer)
    assert "Invite 3 facilities" in staff.get(reverse("enrolling:overview")).text

    assert "0 of 2 letters" in staff.post(reverse("enrolling:invite"), follow=True).text
    assert "Nobody is left" in staff.post(reverse("enrolling:invite"), follow=True).text
    sent = InvitationRound.objects.get()
    rounds.email_round.call(sent.pk)  # And once more below, as after a crash.
    (mail,) = delivered()
    assert mail.to == ["owner@example.com"]
    Client().post(path_in(mail.body), {"name": "Example Owner", "password": PASSWORD})
    assert states() == {
        "Example Dairy": "enrolled",
        "Emailed": "enrolled",
        "Posted": "invited",
        "Has a staff address": "invited",
        "Nowhere": "unreachable",
        "Closed": "not_needed",
    }
    listed = staff.get(reverse("facilities:list"), {"enrollment": "unreachable"})
    assert [row.name for row in listed.context["table"].data] == ["Nowhere"]

    pdf = staff.get(reverse("letters:pdf", args=[sent.mailing_id])).content
    _, letter = (page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages)
    assert "Su código de acceso" in letter
    assert codes.find_code(re.search(r"(\w{4}-){3}\w{4}", letter)[0]).facility.name == "Posted"


def test_a_round_takes_no_more_queries_for_more_farms(reviewer):
    counts = []
    for size in (2, 30):
        for number in range(size):
            make_facility("Farm", "", contact_email="a@example.com" * (number % 2))
        with CaptureQueriesContext(connection) as queries:
            invite_all(reviewer)
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_without_a_mail_server_everyone_gets_a_letter(facility, reviewer, settings):
    settings.HAS_MAIL_SERVER = False
    make_facility("Only email", "2", **NO_ADDRESS)
    assert list(codes_in(invite_all(reviewer))) == [facility.name]
    assert states()["Only email"] == "unreachable"


def test_failed_mail_leads_to_a_letter_and_a_returned_letter_to_a_new_address(facility, reviewer):
    rounds.email_round.call(invite_all(reviewer).pk)
    OutgoingMail.objects.update(status=OutgoingMail.Status.FAILED)
    assert states() == {facility.name: "not_invited"}

    codes.cancel_code(invite_all(reviewer).codes().get(), by=reviewer, came_back=True)
    assert states() == {facility.name: "unreachable"}
    change_facility(facility.pk, {"mailing_address": "PO Box 2"}, by=reviewer)
    assert invite_all(reviewer).codes().get().sent_to == "PO Box 2, Exampleton 92500"


def test_the_silent_are_followed_up_once_and_the_expired_are_invited_again(facility, reviewer):
    invite_all(reviewer)
    assert rounds.send_round(rounds.emailed_in_vain(), by=reviewer).mailing.total == 1
    assert not rounds.emailed_in_vain().by_letter

    Invitation.objects.update(sent_at=timezone.now() - timedelta(days=15))
    AccessCode.objects.update(last_day=timezone.localdate() - timedelta(days=1))
    assert states() == {facility.name: "expired"}
    assert invite_all(reviewer).emails == 1


def test_withdrawing_a_round_stops_only_what_is_unused(facility, reviewer, no_letters):
    for name in ("Joined", "Posted"):
        make_facility(name, "", contact_email="")
    sent = invite_all(reviewer)
    codes.enroll(codes.find_code(codes_in(sent)["Joined"]), make_user("holder"))

    assert rounds.withdraw_round(sent, by=reviewer) == 2
    assert delivered() == []
    assert states() == {facility.name: "not_invited", "Joined": "enrolled", "Posted": "not_invited"}
    with pytest.raises(Refused, match="already been withdrawn"):
        rounds.withdraw_round(sent, by=reviewer)


@pytest.mark.parametrize(
    ("taken", "expected"),
    [([], ""), (["DAIRY"], ""), (["9", "10"], "11"), (["D-0099", "D-0007", "555"], "D-0100")],
)
def test_the_next_id_follows_the_commonest_series(taken, expected):
    assert next_id(taken) == expected


def test_an_id_that_differs_only_by_zeros_is_passed_over():
    assert next(free_ids("007", ["7", "0008"])) == "009"


def test_ids_are_given_in_order_and_taken_back_unless_in_use(facility, reviewer):
    _, changed, signed = (make_facility(name, "") for name in "ABC")
    staff, url = client_for(reviewer), reverse("enrolling:overview")
    assert 'value="999002"' in staff.get(url).text
    assert "End it with a number" in staff.post(url, {"first": "A 1"}).text
    assert "3 IDs: 999000 to 999003" in staff.post(url, {"first": "999000"}, follow=True).text
    assert "Every facility has an ID" in staff.post(url, {"first": "999000"}).text

    change_facility(changed.pk, {"district_id": "77"}, by=reviewer)
    sign(store_ammonia_report(signed), make_user("signer", signed, Role.SIGNER), timezone.now())
    assert ids.take_ids_back(ids.IdBatch.objects.get(), by=reviewer) == 1
    assert [each.district_id for each in Facility.objects.all()] == ["", "77", "999003", "999001"]
