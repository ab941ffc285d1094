"""What a farm is told, queued in the transaction that makes it true."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

from django.urls import reverse

from emissions.models import Report, Status
from facilities.mail import queue_mail, site_url
from facilities.models import Facility, Membership, Role, User
from forms_reports.core import causes
from forms_reports.filing.balances import Balance
from forms_reports.filing.feedback import remarks_of
from forms_reports.models import Assessment, Decision, Filing

FILING_ROLES = (Role.PREPARER, Role.SIGNER)


def people_of(
    facilities: Collection[int], roles: Collection[Role] = FILING_ROLES
) -> dict[int, list[User]]:
    members = Membership.objects.filter(
        facility__in=facilities, role__in=roles, user__is_active=True, user__staff_role=""
    )
    people = defaultdict(list)
    for member in members.select_related("user"):
        people[member.facility_id].append(member.user)
    return people


def _people_at(facility: Facility, roles: Collection[Role] = FILING_ROLES) -> list[User]:
    return people_of([facility.survivor_id], roles)[facility.survivor_id]


def signers_of(report: Report) -> list[User]:
    return _people_at(report.facility, [Role.SIGNER])


def tell_ready(report: Report, preparer: User) -> None:
    link = site_url(reverse("filing:submit", args=[report.pk]))
    context = {"report": report, "preparer": preparer, "link": link}
    queue_mail("mail/filing/ready", context, set(signers_of(report)) - {preparer})


def tell_submitted(filing: Filing) -> None:
    _tell_farm("submitted", filing, filing.submission.get_absolute_url())


def tell_returned(filing: Filing, decision: Decision) -> None:
    page, remarks = filing.report.get_absolute_url(), remarks_of(filing, decision, {})
    _tell_farm("returned", filing, page, decision=decision, remarks=remarks)


def tell_accepted(filing: Filing) -> None:
    _tell_farm("accepted", filing, filing.submission.get_absolute_url())


def tell_assessed(filing: Filing, assessment: Assessment) -> None:
    page = reverse("filing:account", args=[filing.pk])
    _tell_farm("assessed", filing, page, assessment=assessment)


def tell_adjusted(facility: Facility, year: str, news: str, reason: str) -> None:
    """A facility with nobody on the site is told through its contact."""
    facility = facility.survivor
    report = Report.objects.of(facility).filter(year=year).first()
    filing = Filing.objects.filter(report=report).first()
    context = {
        "facility": facility,
        "year": year,
        "news": causes.recognized(news),
        "reason": reason,
        "balance": filing and Balance.of(filing),
        "is_open": report and report.status == Status.RETURNED,
        "link": site_url(reverse("filing:account", args=[report.pk]) if report else "/"),
    }
    people = _people_at(facility)
    queue_mail("mail/filing/adjusted", context, people or [facility.contact_email])


def _tell_farm(news: str, filing: Filing, page: str, **more: Any) -> None:
    context = {"filing": filing, "balance": Balance.of(filing), "link": site_url(page), **more}
    people = _people_at(farm := filing.facility.survivor)
    # A farm that files on paper may have nobody on the site.
    contact = [farm.contact_email] if filing.keyed_by and not people else []
    queue_mail(f"mail/filing/{news}", context, people or contact)
