from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection
from django.urls import reverse

from facilities.models import AccessRequest, Role, StaffRole, User
from tests.support.mail import delivered, path_in
from tests.support.people import client_for, make_user


def page_for(name, user):
    return reverse(f"facilities:{name}", args=[user.memberships.get().pk])


def at_once(*requests):
    """Each is a user, a URL and what they post."""
    start = Barrier(len(requests))

    def send(client, url, data):
        start.wait()
        try:
            return client.post(url, data).status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(len(requests)) as pool:
        sent = [pool.submit(send, client_for(user), url, data) for user, url, data in requests]
        return sorted(each.result() for each in sent)


def ask(user, facility, role=Role.SIGNER):
    url = reverse("facilities:ask", args=[facility.pk])
    return client_for(user).post(url, {"role": role, "note": "I keep the books."})


def test_a_signer_changes_a_role_and_removes_a_member(facility, signer, preparer):
    client_for(signer).post(page_for("member", preparer), {"role": Role.SIGNER})
    assert facility.role_of(preparer) == Role.SIGNER

    client_for(signer).post(page_for("remove_member", preparer))

    members = reverse("facilities:members", args=[facility.pk])
    assert client_for(preparer).get(members).status_code == 404
    assert [entry.text for entry in facility.log.all()] == [
        "Removed Example Preparer (preparer@example.com).",
        "Changed the role of Example Preparer (preparer@example.com) to authorized signer.",
    ]


def test_others_can_only_leave(facility, signer, preparer, viewer, neighbor, administrator):
    for user, status in {viewer: 403, administrator: 403, neighbor: 404}.items():
        for name in ("member", "remove_member"):
            response = client_for(user).post(page_for(name, preparer), {"role": Role.SIGNER})
            assert response.status_code == status
    client = client_for(preparer)
    assert client.post(page_for("member", preparer), {"role": Role.SIGNER}).status_code == 403
    client.post(page_for("remove_member", preparer))
    assert facility.role_of(preparer) is None


def test_the_last_signer_stays(facility, signer):
    make_user("closed", facility, Role.SIGNER, is_active=False)
    client = client_for(signer)
    demoted = client.post(page_for("member", signer), {"role": Role.VIEWER})
    removed = client.post(page_for("remove_member", signer))
    assert "only authorized signer" in demoted.text
    assert removed.status_code == 409
    assert facility.role_of(signer) == Role.SIGNER


@pytest.mark.django_db(transaction=True)
def test_two_signers_who_leave_at_once_leave_one(facility, signer):
    both = [signer, make_user("second", facility, Role.SIGNER)]
    assert at_once(*((user, page_for("remove_member", user), {}) for user in both)) == [302, 409]
    assert facility.signers().count() == 1


@pytest.mark.django_db(transaction=True)
def test_two_administrators_who_step_down_at_once_leave_one(administrator):
    both = [administrator, make_user("second", staff_role=StaffRole.ADMINISTRATOR)]
    step_down = {"action": "remove_from_staff"}
    statuses = at_once(
        *((user, reverse("facilities:manage_account", args=[user.pk]), step_down) for user in both)
    )
    assert statuses == [302, 409]
    assert User.objects.administrators().count() == 1


@pytest.mark.django_db(transaction=True)
def test_a_request_approved_and_declined_at_once_is_decided_once(
    facility, signer, reviewer, neighbor
):
    ask(neighbor, facility)
    url = reverse("facilities:decide_request", args=[AccessRequest.objects.get().pk])
    statuses = at_once((signer, url, {"role": Role.VIEWER}), (reviewer, url, {"decline": "yes"}))
    assert statuses == [302, 409]
    assert (AccessRequest.objects.get().status == "approved") == bool(facility.role_of(neighbor))


def test_a_request_goes_to_the_signer_who_may_grant_less(facility, signer, neighbor):
    ask(neighbor, facility)
    ask(neighbor, facility)
    [message] = delivered()
    assert message.to == [signer.email]
    assert facility.role_of(neighbor) is None

    client_for(signer).post(path_in(message.body), {"role": Role.PREPARER})

    assert facility.role_of(neighbor) == Role.PREPARER
    assert [message.to for message in delivered()] == [[neighbor.email]]


def test_with_no_signer_a_request_goes_to_the_district(facility, neighbor, administrator):
    ask(neighbor, facility)
    [message] = delivered()
    assert message.to == [administrator.email]
    assert neighbor.email in client_for(administrator).get(reverse("facilities:requests")).text

    client_for(administrator).post(path_in(message.body), {"decline": "yes"})

    assert facility.role_of(neighbor) is None
    assert "declined" in delivered()[0].subject
    assert "Declined" in client_for(neighbor).get(reverse("facilities:request_access")).text


def test_signers_hear_when_staff_let_someone_in(facility, signer, neighbor, reviewer):
    ask(neighbor, facility)
    client_for(reviewer).post(path_in(delivered()[0].body), {"role": Role.SIGNER})
    assert {message.to[0] for message in delivered()} == {signer.email, neighbor.email}


def test_nobody_else_decides_a_request(facility, signer, preparer, neighbor):
    ask(neighbor, facility)
    link = path_in(delivered()[0].body)
    for user in (preparer, neighbor):
        assert client_for(user).post(link, {"role": Role.SIGNER}).status_code == 404


def test_staff_and_members_cannot_ask(facility, reviewer, viewer):
    assert ask(reviewer, facility).status_code == 403
    assert "already have access" in ask(viewer, facility).text
    assert not AccessRequest.objects.exists()


def test_a_search_shows_only_a_name_id_and_city(facility, neighbor):
    page = client_for(neighbor).get(reverse("facilities:request_access"), {"q": "999001"})
    assert "Example Dairy (999001)" in page.text
    assert facility.contact_email not in page.text
