import pytest
from django.test import Client
from django.urls import reverse

from aer.core.errors import Refused
from enrolling import applications
from enrolling.models import Application
from facilities.models import AccessRequest, Facility, Invitation
from tests.support.mail import delivered, path_in
from tests.support.people import PASSWORD, client_for

ANSWERS = {
    "name": "Example Dairy LLC",
    "description": "900 cows",
    "address": "1 Example Rd",
    "city": "Exampleton",
    "zip_code": "92500",
    "county": "Riverside",
    "contact_name": "Example Applicant",
    "contact_phone": "951-555-0101",
    "contact_email": "Applicant@example.com",
}


def applied(client=None):
    assert "was sent" in (client or Client()).post("/apply/", ANSWERS, follow=True).text
    return Application.objects.get()


def test_an_approved_farm_is_listed_and_its_applicant_invited(administrator):
    applied()
    application, staff = applied(), client_for(administrator)
    assert [mail.to for mail in delivered()] == [[administrator.email]]

    url = reverse("enrolling:approve", args=[application.pk])
    staff.post(url, ANSWERS | {"district_id": "7"})
    assert "already been approved" in staff.post(url, ANSWERS).text
    Client().post(path_in(delivered()[0].body), {"name": "Applicant", "password": PASSWORD})
    facility = Facility.objects.get(district_id="7", description="900 cows")
    assert facility.signers().get().email == "applicant@example.com"

    applications.undo_decision(application, by=administrator)
    assert not facility.signers()
    assert not Facility.objects.operating()
    applications.approve(application, {"name": "Right", "district_id": "7"}, by=administrator)
    assert Facility.objects.operating().get().name == "Right"


def test_a_wrong_link_is_undone_and_leaves_the_facility_as_it_was(facility, reviewer):
    application, staff = applied(), client_for(reviewer)
    link = reverse("enrolling:link", args=[application.pk, facility.pk])
    assert link in staff.get(application.get_absolute_url()).text
    staff.post(link)
    assert Invitation.objects.get().facility == facility

    staff.post(reverse("enrolling:undo_decision", args=[application.pk]))
    assert not Invitation.objects.exists()
    assert Facility.objects.operating().get().profile() == facility.profile()
    with pytest.raises(Refused, match="already been undone"):
        applications.undo_decision(application, by=reviewer)


def test_someone_signed_in_gets_access_at_once(facility, neighbor, reviewer):
    applications.link(applied(client_for(neighbor)), facility, by=reviewer)
    assert facility.signers().get() == neighbor
    assert [mail.to for mail in delivered()] == [[neighbor.email]]


def test_where_there_is_a_signer_a_link_only_asks_them(facility, signer, neighbor, reviewer):
    application = applied(client_for(neighbor))
    applications.link(application, facility, by=reviewer)
    assert (facility.role_of(neighbor), AccessRequest.objects.get().user) == (None, neighbor)
    applications.undo_decision(application, by=reviewer)
    assert (facility.signers().get(), AccessRequest.objects.count()) == (signer, 0)


def test_a_refusal_needs_a_reason_which_the_applicant_gets(reviewer):
    url, staff = reverse("enrolling:refuse", args=[applied().pk]), client_for(reviewer)
    assert "Give the reason" in staff.post(url, {"tell": "on"}).text
    staff.post(url, {"reason": "It is in another district", "tell": "on"})
    assert "It is in another district" in delivered()[0].body


def test_applications_are_checked_and_limited(client, db):
    assert "Enter a ZIP code" in client.post("/apply/", ANSWERS | {"zip_code": "9"}).text
    statuses = [client.post("/apply/", ANSWERS).status_code for _ in range(11)]
    assert statuses == [302] * 10 + [429]


def test_without_mail_staff_learn_how_a_visitor_asks_the_signer(
    facility, signer, reviewer, settings
):
    settings.HAS_MAIL_SERVER = False
    link = reverse("enrolling:link", args=[applied().pk, facility.pk])
    page = client_for(reviewer).post(link, follow=True).text
    assert "Its signer has not been asked yet" in page
    assert reverse("facilities:ask", args=[facility.pk]) in page
