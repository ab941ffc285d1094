from datetime import date

import pytest
from django.core import serializers
from django.test import Client
from django.urls import reverse

from enrolling import codes, rounds
from facilities.invitations import accept, invite
from facilities.membership import remove_by_staff
from facilities.models import AccessCode, Facility, LogEntry, Role, User
from tests.enrolling.letters_sent import codes_in
from tests.support.mail import delivered, path_in
from tests.support.people import PASSWORD, client_for, make_user

CONFIRM = "/enroll/confirm/"
ACCOUNT = {"name": "Example Holder", "email": "holder@example.com", "password": PASSWORD}


def new_letter(facility, staff):
    return codes_in(rounds.send_letter(facility, by=staff))[facility.name]


def enter(code, client=None):
    return (client or Client()).post("/enroll/", {"code": code}, follow=True).text


@pytest.fixture
def code(facility, reviewer, no_letters):
    return new_letter(facility, reviewer)


def test_a_visitor_enrolls_once_and_can_mend_a_mistyped_address(client, facility, code):
    assert f'value="{code}"' in client.get("/enroll/", {"code": code}).text
    as_typed = code.lower().replace("-", " ").replace("0", "o").replace("1", "l")
    assert "1 Example Road" in enter(as_typed, client)
    page = client.post(CONFIRM, ACCOUNT | {"email": "holdre@example.com"}, follow=True)
    assert '<a href="/enroll/email/">Not holdre@example.com?' in page.text
    (astray,) = delivered()

    assert Client().get("/enroll/email/").url == "/enroll/"
    client.post("/enroll/email/", {"email": ACCOUNT["email"]})
    assert Client().post(path_in(astray.body)).status_code == 404
    client.post(path_in(delivered()[0].body))
    assert client.get(facility.get_absolute_url()).status_code == 200
    assert facility.signers().get().email == ACCOUNT["email"]
    assert "has been used" in enter(code)
    stored = serializers.serialize("json", [*AccessCode.objects.all(), *LogEntry.objects.all()])
    assert code[:9] not in stored


def test_someone_with_an_account_signs_in_on_the_way(client, facility, code, neighbor):
    enter(code, client)
    assert (
        "already has an account" in client.post(CONFIRM, ACCOUNT | {"email": neighbor.email}).text
    )
    client.post(reverse("account_login"), {"login": neighbor.email, "password": PASSWORD})
    twice = [client.post(CONFIRM).url for _ in range(2)]
    assert twice == [facility.get_absolute_url()] * 2
    assert facility.signers().get() == neighbor


def test_a_preparer_becomes_the_signer_but_staff_cannot(facility, code, preparer, reviewer):
    assert "staff cannot sign" in enter(code, staff := client_for(reviewer))
    assert staff.post(CONFIRM).status_code == 409
    codes.enroll(codes.find_code(code), preparer)
    assert facility.role_of(preparer) == Role.SIGNER


def test_each_dead_code_says_why(facility, code, reviewer):
    second = new_letter(facility, reviewer)
    assert "has been replaced" in enter(code)
    AccessCode.objects.update(last_day=date(2025, 3, 1))
    assert "expired on March 1, 2025" in enter(second)
    codes.cancel_code(AccessCode.objects.unused().get(), by=reviewer)
    assert "has been canceled" in enter(second)
    third = new_letter(facility, reviewer)
    Facility.objects.update(sold_on=date(2025, 3, 1))
    assert "has been canceled" in enter(third)


def test_a_code_that_dies_between_the_two_pages_makes_no_account(client, facility, code, reviewer):
    enter(code, client)
    new_letter(facility, reviewer)
    assert client.post(CONFIRM, ACCOUNT).status_code == 409
    assert not User.objects.filter(email=ACCOUNT["email"]).exists()


def test_only_wrong_codes_count_toward_the_limit(client, code):
    def statuses(typed, times):
        return {client.post("/enroll/", {"code": typed}).status_code for _ in range(times)}

    assert statuses(code, 11) == {302}
    assert statuses("WRONG", 10) == {200}
    assert statuses("WRONG", 1) == statuses(code, 1) == {429}
    assert client.post("/enroll/", {"code": code}, REMOTE_ADDR="192.0.2.1").status_code == 302


def test_after_the_wrong_person_is_removed_only_a_new_letter_works(facility, code, reviewer):
    wrong = make_user("wrong")
    accept(invite(wrong.email, facility, Role.SIGNER, by=reviewer), wrong)
    assert "already has a signer" in enter(code)
    remove_by_staff(wrong.memberships.get(), "Not the owner", by=reviewer)
    assert "has been canceled" in enter(code)
    assert "Is this your farm?" in enter(new_letter(facility, reviewer))


def test_a_code_with_a_character_left_out_is_told_so(code):
    assert "It needs 16 letters and digits, and has 15." in enter(code[:-1])


def test_staff_see_that_a_closed_facilitys_code_is_dead(facility, code, reviewer):
    staff, page = client_for(reviewer), reverse("enrolling:facility", args=[facility.pk])
    assert "Not used yet" in staff.get(page).text
    Facility.objects.update(closed_on=date(2025, 1, 1))
    assert "No longer works" in staff.get(page).text
