"""Administrators' pages: the staff, everyone's accounts, and the mail queue."""

from allauth.mfa.models import Authenticator
from django.contrib import messages
from django.core.exceptions import BadRequest
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.views.decorators.cache import never_cache

from aer.tables import render_tables
from facilities.access import SignedInRequest, administrators_only
from facilities.accounts import changes
from facilities.forms import SearchForm, StaffRoleForm
from facilities.mail import retry_unsent_mail
from facilities.models import OutgoingMail, StaffRole, User
from facilities.tables import AccountTable, MailTable
from facilities.views.members import invitation_form, open_invitations, send_invitation


@administrators_only
@never_cache
def staff(request: SignedInRequest) -> HttpResponseBase:
    form = invitation_form(request, None)
    if form and send_invitation(request, form, None):
        return redirect(request.path)
    context = {
        "title": "Staff",
        "table": AccountTable(_accounts().exclude(staff_role="")),
        "form": form,
        "invitations": open_invitations(request, None),
    }
    return render_tables(request, "facilities/staff.html", context)


@administrators_only
def accounts(request: SignedInRequest) -> HttpResponseBase:
    search = SearchForm(request.GET, label="Name or email")
    words = search.chosen()
    table = AccountTable(_accounts().filter(Q(name__icontains=words) | Q(email__icontains=words)))
    context = {"title": "Accounts", "search": search, "table": table}
    return render_tables(request, "facilities/accounts.html", context)


@administrators_only
@never_cache
def manage_account(request: SignedInRequest, pk: int) -> HttpResponse:
    person, reset_link = get_object_or_404(_accounts(), pk=pk), ""
    if request.POST.get("action") == "reset_link":
        reset_link = changes.issue_reset_link(person, by=request.user)
    elif request.method == "POST":
        _change_account(request, person)
        messages.success(request, f"Saved the change to the account of {person}.")
        return redirect("/" if person == request.user else request.path)
    context = {
        "title": str(person),
        "person": person,
        "memberships": person.memberships.select_related("facility").order_by("facility__name"),
        "form": StaffRoleForm(initial={"role": person.staff_role}),
        "reset_link": reset_link,
    }
    return render(request, "facilities/manage_account.html", context)


@administrators_only
def mail(request: SignedInRequest) -> HttpResponseBase:
    if request.method == "POST":
        count = retry_unsent_mail()
        messages.success(request, f"Trying {count} message{pluralize(count)} again.")
        return redirect(request.path)
    # Never the body: it may hold a link that signs someone in.
    unsent = OutgoingMail.objects.exclude(status=OutgoingMail.Status.SENT).defer("body")
    context = {"title": "Mail", "table": MailTable(unsent)}
    return render_tables(request, "facilities/mail.html", context)


def _accounts() -> QuerySet[User]:
    second_factors = Authenticator.objects.filter(user=OuterRef("pk"))
    return User.objects.annotate(has_second_factor=Exists(second_factors))


def _change_account(request: SignedInRequest, person: User) -> None:
    form = StaffRoleForm(request.POST)
    match request.POST.get("action"):
        case "close" | "reopen" as action:
            changes.set_active(person, action == "reopen", by=request.user)
        case "remove_second_factor":
            changes.remove_second_factor(person, by=request.user)
        case "remove_from_staff":
            changes.change_staff_role(person, None, by=request.user)
        case "change_role" if form.is_valid():
            changes.change_staff_role(person, StaffRole(form.cleaned_data["role"]), by=request.user)
        case _:
            raise BadRequest
