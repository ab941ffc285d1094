from datetime import timedelta

import pytest
from allauth.account.models import EmailAddress
from django.urls import reverse
from django.utils import timezone

from aer.core.errors import Refused
from facilities import invitations, membership
from facilities.models import Invitation, Membership, Role, StaffRole, User
from tests.support.mail import delivered, path_in
from tests.support.people import PASSWORD, client_for, make_facility, make_user

NEW_ACCOUNT = {"name": "Example Newcomer", "password": PASSWORD}


def invite(by, facility, email="New.Comer@Example.COM", role=Role.PREPARER):
    page = (
        reverse("facilities:members", args=[facility.pk])
        if facility
        else reverse("facilities:staff")
    )
    return client_for(by).post(page, {"email": email, "role": role}, follow=True)


def newcomer():
    return User.objects.get(email="new.comer@example.com")


def test_a_mixed_case_invitation_is_accepted_before_sign_up(client, signer, facility):
    invite(signer, facility)
    [message] = delivered()
    assert message.to == ["new.comer@example.com"]

    response = client.post(path_in(message.body), NEW_ACCOUNT)

    assert response.url == facility.get_absolute_url()
    assert facility.role_of(newcomer()) == Role.PREPARER
    assert client.get(reverse("facilities:account")).status_code == 200
    assert client.get(path_in(message.body)).status_code == 404


def test_a_mixed_case_invitation_is_accepted_after_sign_up(client, signer, facility):
    invite(signer, facility)
    delivered()
    details = {"name": "Example Newcomer", "email": "NEW.comer@example.com", "password1": PASSWORD}
    client.post(reverse("account_signup"), details)
    [confirmation] = delivered()
    page = client.post(path_in(confirmation.body), follow=True)
    accept = reverse("facilities:accept_invitation", args=[Invitation.objects.get().pk])
    assert accept in page.text

    client.post(accept)

    assert facility.role_of(newcomer()) == Role.PREPARER


def test_someone_with_an_account_signs_in_to_accept(client, signer, facility, neighbor):
    invite(signer, facility, neighbor.email.upper())
    link = path_in(delivered()[0].body)
    assert "Sign in to accept" in client.post(link, NEW_ACCOUNT).text
    assert facility.role_of(neighbor) is None

    client_for(neighbor).post(link)

    assert facility.role_of(neighbor) == Role.PREPARER
    assert neighbor.memberships.count() == 2


def test_a_link_is_of_no_use_to_another_account(signer, facility, neighbor):
    invite(signer, facility)
    response = client_for(neighbor).post(path_in(delivered()[0].body))
    assert response.status_code == 409
    assert facility.role_of(neighbor) is None
    assert Invitation.objects.exists()


def test_the_address_of_an_invitation_cannot_be_swapped(client, signer, facility):
    invite(signer, facility)
    client.post(path_in(delivered()[0].body), {**NEW_ACCOUNT, "email": "other@example.com"})
    assert facility.role_of(newcomer()) == Role.PREPARER


def test_a_weak_password_keeps_the_invitation_open(client, signer, facility):
    invite(signer, facility)
    page = client.post(path_in(delivered()[0].body), {**NEW_ACCOUNT, "password": "short"})
    assert "too short" in page.text
    assert 'value="Example Newcomer"' in page.text
    assert Invitation.objects.exists()


def test_with_no_mail_server_the_copied_link_works(client, signer, facility, no_mail_server):
    client.post(path_in(invite(signer, facility).text), NEW_ACCOUNT)
    assert client.get(reverse("facilities:members", args=[facility.pk])).status_code == 200
    assert delivered() == []


def test_a_copied_link_does_not_claim_other_farms_invitations(
    client, signer, facility, neighbor, no_mail_server
):
    client.post(path_in(invite(signer, facility).text), NEW_ACCOUNT)
    other_farm = neighbor.memberships.get().facility
    theirs = invitations.invite("new.comer@example.com", other_farm, Role.SIGNER, by=neighbor)

    assert not EmailAddress.objects.get(user=newcomer()).verified
    assert client.post(reverse("facilities:accept_invitation", args=[theirs.pk])).status_code == 404


def test_only_its_sender_sees_a_link(signer, facility):
    invite(signer, facility)
    second = make_user("second", facility, Role.SIGNER)
    page = client_for(second).get(reverse("facilities:members", args=[facility.pk]))
    assert "new.comer@example.com" in page.text
    assert "/join/" not in page.text


@pytest.mark.parametrize("ending", ["expired", "withdrawn", "replaced", "sender removed"])
def test_an_ended_invitation_lets_nobody_in(client, signer, facility, ending):
    invite(signer, facility)
    link = path_in(delivered()[0].body)
    if ending == "expired":
        Invitation.objects.update(sent_at=timezone.now() - timedelta(days=15))
    elif ending == "withdrawn":
        url = reverse("facilities:withdraw_invitation", args=[Invitation.objects.get().pk])
        client_for(signer).post(url)
    elif ending == "replaced":
        invite(signer, facility, role=Role.VIEWER)
    else:
        second = make_user("second", facility, Role.SIGNER)
        membership.remove_member(signer.memberships.get(), by=second)

    assert client.post(link, NEW_ACCOUNT).status_code == 404
    assert not User.objects.filter(name="Example Newcomer").exists()


def test_only_signers_invite_or_withdraw(facility, signer, preparer, viewer, neighbor, reviewer):
    sent = invitations.invite("a@example.com", facility, Role.VIEWER, by=signer)
    withdraw = reverse("facilities:withdraw_invitation", args=[sent.pk])
    for user, status in {preparer: 403, viewer: 403, reviewer: 403, neighbor: 404}.items():
        assert invite(user, facility, role=Role.SIGNER).status_code == status
        assert client_for(user).post(withdraw).status_code == status
    assert Invitation.objects.get() == sent


def test_staff_invite_only_a_first_signer_and_never_themselves(reviewer, administrator):
    bare = make_facility("Bare Farm", "999003")
    for staff in (reviewer, administrator):
        assert "cannot be both" in invite(reviewer, bare, staff.email, Role.SIGNER).text
    assert "valid choice" in invite(reviewer, bare, role=Role.PREPARER).text
    assert not Invitation.objects.exists()

    invite(reviewer, bare, role=Role.SIGNER)

    assert Invitation.objects.get().role == Role.SIGNER


def test_a_staff_invitation_lapses_once_the_facility_has_a_signer(client, reviewer, facility):
    invite(reviewer, facility, role=Role.SIGNER)
    make_user("first", facility, Role.SIGNER)
    assert client.post(path_in(delivered()[0].body), NEW_ACCOUNT).status_code == 409
    assert not User.objects.filter(name="Example Newcomer").exists()


def test_someone_who_has_since_joined_the_staff_cannot_accept(signer, facility):
    sent = invitations.invite("late@example.com", facility, Role.SIGNER, by=signer)
    late = make_user("late", staff_role=StaffRole.REVIEWER)
    with pytest.raises(Refused):
        invitations.accept(sent, late)
    assert not Membership.objects.filter(user=late).exists()


def test_an_administrator_invites_staff_but_no_farmer(client, administrator, signer):
    assert "cannot be both" in invite(administrator, None, signer.email, StaffRole.REVIEWER).text
    invite(administrator, None, role=StaffRole.REVIEWER)
    client.post(path_in(delivered()[0].body), NEW_ACCOUNT)
    assert newcomer().staff_role == StaffRole.REVIEWER
