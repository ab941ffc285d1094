"""How far each facility is from having a signer, and how it can be reached."""

from typing import Any, TypedDict

from django.conf import settings
from django.db.models import (
    Case,
    CharField,
    Exists,
    F,
    OuterRef,
    Q,
    QuerySet,
    TextChoices,
    Value,
    When,
)
from django.db.models.functions import Concat, Lower
from django_stubs_ext import WithAnnotations

from facilities.models import AccessCode, Facility, Invitation, Membership, OutgoingMail, Role, User
from facilities.models.facility import CURRENT, FacilityQuerySet

HAS_MAILING_ADDRESS = Q(mailing_address__gt="") & (
    Q(mailing_city__gt="") | Q(mailing_zip_code__gt="")
)
HAS_STREET_ADDRESS = Q(address__gt="") & (Q(city__gt="") | Q(zip_code__gt=""))


class Enrollment(TextChoices):
    ENROLLED = "enrolled"
    INVITED = "invited"
    EXPIRED = "expired", "Invitation expired"
    NOT_INVITED = "not_invited", "Not invited"
    UNREACHABLE = "unreachable"
    NOT_NEEDED = "not_needed", "Not needed"


class Reach(TypedDict):
    letter_address: Any
    takes_letters: Any
    takes_email: Any
    enrollment: Any


def with_enrollment(facilities: FacilityQuerySet) -> QuerySet[WithAnnotations[Facility, Reach]]:
    own = Q(facility=OuterRef("pk"))
    signers = Membership.objects.filter(own, role=Role.SIGNER, user__is_active=True)
    codes = AccessCode.objects.filter(own)
    invitations = Invitation.objects.filter(own, role=Role.SIGNER)
    undelivered = OutgoingMail.objects.filter(status=OutgoingMail.Status.FAILED)
    # With no mail server every message fails, and staff pass the links on themselves.
    if settings.HAS_MAIL_SERVER:
        since = undelivered.filter(recipient=OuterRef("email"), queued_at__gte=OuterRef("sent_at"))
        invitations = invitations.exclude(Exists(since))
    returned = codes.filter(status=AccessCode.Status.RETURNED, sent_to=OuterRef("letter_address"))
    cannot_join = User.objects.filter(
        Q(staff_role__gt="") | Q(is_active=False) | Q(memberships__facility=OuterRef("pk")),
        email=Lower(OuterRef("contact_email")),
    )
    return facilities.annotate(  # type: ignore[return-value]
        letter_address=Case(
            When(HAS_MAILING_ADDRESS, _line("mailing_address", "mailing_city", "mailing_zip_code")),
            When(HAS_STREET_ADDRESS, _line("address", "city", "zip_code")),
            default=Value(""),
        ),
        takes_letters=Q(HAS_MAILING_ADDRESS | HAS_STREET_ADDRESS, ~Exists(returned)),
        takes_email=Q(
            Q(contact_email__contains="@"),
            ~Exists(undelivered.filter(recipient=Lower(OuterRef("contact_email")))),
            ~Exists(cannot_join),
        )
        if settings.HAS_MAIL_SERVER
        else Value(False),
        enrollment=Case(
            When(Exists(signers), Value(Enrollment.ENROLLED)),
            When(~Q(CURRENT, closed_on=None), Value(Enrollment.NOT_NEEDED)),
            When(Exists(invitations.open()) | Exists(codes.open()), Value(Enrollment.INVITED)),
            When(takes_email=False, takes_letters=False, then=Value(Enrollment.UNREACHABLE)),
            When(Exists(invitations) | Exists(codes.unused()), Value(Enrollment.EXPIRED)),
            default=Value(Enrollment.NOT_INVITED),
        ),
    )


def _line(street: str, city: str, zip_code: str) -> Concat:
    return Concat(
        F(street), Value(", "), F(city), Value(" "), F(zip_code), output_field=CharField()
    )
