from tests.whole_site.roles import (
    ADMINISTRATOR,
    ANYONE,
    FARM_AND_STAFF,
    REVIEWERS,
    SIGNED_IN,
    SIGNER,
    STAFF,
)


def add_routes(add, d):
    add("facilities", "account change_name", (), SIGNED_IN)
    add("facilities", "language", (), ANYONE)
    add("facilities", "first_administrator", ["used"], set())
    add("facilities", "invitation", [d.invitation.token], ANYONE)
    add("facilities", "accept_invitation", [d.invitation.pk], set())
    add("facilities", "withdraw_invitation", [d.invitation.pk], SIGNER)
    add("facilities", "request_access", (), SIGNED_IN - STAFF)
    add("facilities", "ask", [d.facility], SIGNED_IN - STAFF)
    add("facilities", "decide_request", [d.request], SIGNER | REVIEWERS)
    add("facilities", "log", [d.facility], FARM_AND_STAFF)
    add("facilities", "members", [d.facility], FARM_AND_STAFF, SIGNER)
    add("facilities", "member", [d.member], SIGNER)
    add("facilities", "remove_member", [d.member], SIGNER | {"viewer"})  # Its own.
    add("facilities", "remove_by_staff", [d.member], REVIEWERS)
    add("facilities", "list requests activity", (), STAFF)
    add("facilities", "create", (), REVIEWERS)
    add("facilities", "edit", [d.facility], REVIEWERS)
    add("facilities", "staff accounts mail", (), ADMINISTRATOR)
    add("facilities", "manage_account", [d.users["viewer"].pk], ADMINISTRATOR)
