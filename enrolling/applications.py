"""A farm that is not listed applies. Staff approve it, link it to its facility, or refuse it."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone

from aer.core.errors import Refused
from aer.core.messages import Message
from aer.locks import lock, lock_row
from emissions.models import ReportingYear
from enrolling.models import Application
from facilities import invitations, membership, register
from facilities.mail import queue_mail
from facilities.models import Duty, Facility, LogEntry, RegisterChange, Role, User
from facilities.undo_journal import Journal

UNDONE = Message("The decision on an application was undone.")

Status = Application.Status


@transaction.atomic
def apply(details: Mapping[str, Any], user: User | None) -> Application:
    """The same answers twice are one application. Nothing is mailed to an unproved address."""
    application = Application.objects.filter(**details, user=user, status=Status.WAITING).first()
    if application is None:
        application = Application.objects.create(**details, user=user)
        staff = User.objects.administrators()
        queue_mail("mail/application_received", {"application": application}, staff)
    return application


@transaction.atomic
def approve(application: Application, details: Mapping[str, Any], *, by: User) -> Facility:
    """List the farm with these details, and make the applicant its first signer."""
    application = _held(application, by, waiting=True)
    facility = register.add_facility(details, by=by)
    _settle(application, Status.APPROVED, facility, by)
    return facility


@transaction.atomic
def link(application: Application, facility: Facility, *, by: User) -> None:
    """The facility's details stay as they are. If it has a signer, that person decides access."""
    application = _held(application, by, waiting=True)
    lock(only := Facility.objects.filter(pk=facility.pk))
    if not only.operating().exists():
        raise Refused(f"{facility} has been closed, sold or merged.")
    _settle(application, Status.LINKED, facility, by)


@transaction.atomic
def refuse(application: Application, reason: str, *, tell: bool, by: User) -> None:
    application = _held(application, by, waiting=True)
    application.reason = reason
    _decide(application, Status.REFUSED, by)
    text = f"Refused the application of {_applicant(application)}: {reason}"
    LogEntry.objects.create(user=by, text=text, internal=True)
    if tell:
        _tell(application)


@transaction.atomic
def undo_decision(application: Application, *, by: User) -> None:
    """The application waits again, and the access that the decision gave ends."""
    application = _held(application, by, waiting=False)
    if facility := application.facility and application.facility.survivor:
        membership.lock_facility(facility)
        facility.access_requests.waiting().filter(user=application.user).delete()
        if application.gave_access:
            _take_access_back(application, facility, by)
        is_unused = not (facility.memberships.exists() or facility.reports.exists())
        is_own = application.status == Status.APPROVED and facility == application.facility
        if is_own and is_unused and facility.is_current:
            _strike_off(facility, by)
    text = f"Undid the decision on the application of {_applicant(application)}."
    LogEntry.objects.create(user=by, facility=facility, text=text, internal=True)
    application.status, application.facility, application.gave_access = Status.WAITING, None, False
    application.decided_by, application.decided_at, application.reason = None, None, ""
    application.save()


def _held(application: Application, by: User, *, waiting: bool) -> Application:
    by.require(Duty.KEEP_REGISTER)
    application = lock_row(Application.objects.all(), pk=application.pk)
    if waiting and not application.is_waiting:
        raise Refused(f"This application has already been {application.status}.")
    if application.is_waiting and not waiting:
        raise Refused("This decision has already been undone.")
    lock(User.objects.filter(pk__in=[by.pk, application.user_id or by.pk]))
    return application


def _settle(application: Application, status: Status, facility: Facility, by: User) -> None:
    user, application.facility = application.user, facility
    application.gave_access = not facility.signers().exists()
    text = f"{status.label} the application of {_applicant(application)}."
    LogEntry.objects.create(user=by, facility=facility, text=text, internal=True)
    _decide(application, status, by)
    if application.gave_access and not user:
        invitations.invite(application.contact_email, facility, Role.SIGNER, by=by)
        return
    if user and application.gave_access:
        facility.memberships.filter(user=user).update(role=Role.SIGNER)
        membership.admit(user, facility, Role.SIGNER)
        text = Message(
            "Gave {person} access as {role}.",
            person=user.name_and_email,
            role=Role.SIGNER.label.lower(),
        )
        LogEntry.objects.create(user=by, facility=facility, text=text)
    elif user and not facility.role_of(user):
        membership.ask_for_access(user, facility, Role.SIGNER, application.note)
    _tell(application)


def _decide(application: Application, status: Status, by: User) -> None:
    application.status, application.decided_by, application.decided_at = status, by, timezone.now()
    application.save()


def _take_access_back(application: Application, facility: Facility, by: User) -> None:
    email = application.user.email if application.user else application.contact_email
    for invitation in facility.invitations.filter(email=email):
        invitations.withdraw(invitation, by=by)
    for member in facility.memberships.filter(user__email=email):
        membership.remove_by_staff(member, UNDONE, by=by)


def _strike_off(facility: Facility, by: User) -> None:
    """A facility is never deleted. This one gives up its IDs, and owes no year's report."""
    first_day = ReportingYear.objects.earliest("starts").starts
    journal = Journal(by, UNDONE)
    journal.update(facility, closed_on=first_day - timedelta(days=1), district_id="", place_id="")
    journal.close(
        RegisterChange.Kind.CLOSING, facility, Message("Closed it from before the first year")
    )


def _tell(application: Application) -> None:
    to = application.user or application.contact_email
    queue_mail("mail/application_decided", {"application": application}, [to])


def _applicant(application: Application) -> str:
    return f"{application.contact_name} ({application.contact_email}) for {application.name}"
