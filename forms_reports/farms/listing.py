"""A person's farms, each with how far its report for one year has come."""

from dataclasses import dataclass

from django.urls import reverse

from aer.core.terms import Term
from emissions.models import Report, ReportingYear, Status
from emissions.reading import WITH_HEADINGS
from facilities.models import Facility, Membership, Role, User
from forms_reports.filing.obligations import excused_among


class Stage(Term):
    """A report's status, with the steps before and within a draft."""

    NOT_STARTED = "not_started", "Not started"
    DRAFT = Status.DRAFT.value, "Draft"
    READY = "ready", "Ready to sign"
    RETURNED = Status.RETURNED.value, "Returned for correction"
    AMENDING = Status.AMENDING.value, "Being amended"
    SUBMITTED = Status.SUBMITTED.value, "Submitted"
    UNDER_REVIEW = Status.UNDER_REVIEW.value, "Under review"
    ACCEPTED = Status.ACCEPTED.value, "Accepted"
    CLOSED = "closed", "Closed: no report due"
    EXEMPT = "exempt", "Exempt: no report due"
    UNDER_THRESHOLD = "under_threshold", "Under the threshold: no report due"


@dataclass(frozen=True)
class Farm:
    facility: Facility
    role: Role
    report: Report | None
    stage: Stage

    @property
    def may_prepare(self) -> bool:
        return self.role in (Role.PREPARER, Role.SIGNER)

    @property
    def is_editable(self) -> bool:
        return bool(self.report and self.report.is_editable and not self.report.is_being_keyed)

    @property
    def may_be_signed(self) -> bool:
        return self.role is Role.SIGNER and self.is_editable

    @property
    def awaits_work(self) -> bool:
        """From this person: a report that is ready waits only for a signer."""
        if self.stage is Stage.READY:
            return self.may_be_signed
        return self.may_prepare and (self.is_editable or self.stage is Stage.NOT_STARTED)

    @property
    def url(self) -> str:
        """Where work on it goes on."""
        if self.report is None:
            return self.facility.get_absolute_url()
        if self.stage is Stage.READY:
            return reverse("filing:submit", args=[self.report.pk])
        if self.awaits_work:
            return reverse("emissions:resume", args=[self.report.pk])
        return self.report.get_absolute_url()

    @property
    def check_url(self) -> str:
        """Where its signer checks it, to sign it with others."""
        if self.report is None:
            return self.url
        return reverse("forms_reports:farms_check", args=[self.report.pk])


def farms_of(user: User, year: ReportingYear) -> list[Farm]:
    """In order of name, in three queries. Staff have none."""
    own = Membership.objects.filter(user=user, user__staff_role="")
    memberships = own.select_related("facility").order_by("facility__name", "facility")
    keys = own.values("facility")
    entries = Facility.objects.with_duplicates(keys)
    of_the_year = Report.objects.counted().filter(facility__in=entries, year=year)
    reports = {
        report.facility.survivor_id: report
        for report in of_the_year.select_related(*WITH_HEADINGS, "filing")
    }
    excuses = dict(excused_among(keys, year).values_list("pk", "excuse"))
    return [
        Farm(
            membership.facility,
            Role(membership.role),
            report := reports.get(membership.facility_id),
            _stage(report, excuses.get(membership.facility_id)),
        )
        for membership in memberships
        if membership.facility.files_for(year.ends)
    ]


def farms_after(farms: list[Farm], facility_pk: int) -> list[Farm]:
    """The others, from the next one on and round again to the first."""
    place = next((n for n, farm in enumerate(farms) if farm.facility.pk == facility_pk), None)
    return farms if place is None else farms[place + 1 :] + farms[:place]


def _stage(report: Report | None, excuse: str | None) -> Stage:
    if report is None:
        return Stage(excuse) if excuse else Stage.NOT_STARTED
    return Stage.READY if report.is_editable and report.ready_at else Stage(report.status)
