"""What a district must do before farms can file, worked out from its data."""

from dataclasses import dataclass

from django.conf import settings
from django.urls import reverse
from django.utils import timezone
from django.utils.text import get_text_list

from emissions.models import ReportingYear
from facilities.models import Agency, Facility, OutgoingMail, User
from forms_reports.core.schedules import Schedule
from forms_reports.models import FeeSchedule


@dataclass(frozen=True)
class ChecklistItem:
    """`links` are words and addresses; the first is the way to do the step."""

    title: str
    done: bool
    detail: str
    links: list[tuple[str, str]]


def checklist() -> list[ChecklistItem]:
    """Asks for the rates of the next year to fall due, and of any whose reports wait for one."""
    next_due = ReportingYear.objects.filter(due__gte=timezone.localdate()).last()
    waiting = ReportingYear.objects.filter(tallies__incomplete__gt=0).distinct()
    years = dict.fromkeys(filter(None, [next_due, *waiting]))
    rates = [_rates(year, year in waiting) for year in years]
    return [_agency(), _year(next_due), *rates, _facilities(), _staff(), _mail()]


def livestock_rates_missing(schedule: Schedule) -> list[str]:
    """The pollutants of an ordinary herd that the schedule cannot bill in full."""
    scales = {key: schedule.scale(key) for key in ("VOC", "PM")}
    missing = [
        key
        for key, scale in scales.items()
        if scale.free_tons is None
        or not scale.tiers
        or scale.tiers[-1].up_to_tons is not None
        or any(tier.rate is None for tier in scale.tiers)
    ]
    ammonia = schedule.toxic_rate("NH3")
    return [*missing, "ammonia"] if ammonia.rate is None and ammonia.potency is None else missing


def _agency() -> ChecklistItem:
    agency = Agency.current()
    needs = {
        "its name": agency.name,
        "a phone number or email address": agency.phone or agency.email,
        "where to send a check": agency.payment_instructions,
    }
    missing = [words for words, value in needs.items() if not value]
    detail = f"Still needed: {get_text_list(missing, 'and')}." if missing else f"{agency}."
    links = [("Enter the details" if missing else "Change the details", reverse("district:agency"))]
    return ChecklistItem("The agency's details", not missing, detail, links)


def _year(year: ReportingYear | None) -> ChecklistItem:
    if year is None:
        links = [("Open the next year", reverse("district:open_year"))]
        return ChecklistItem(
            "The next year", False, "Every year that is open has fallen due.", links
        )
    due = f"{year.due:%B} {year.due.day}, {year.due.year}"
    confirmed = year.due_standing != "provisional"
    return ChecklistItem(
        f"The due date for {year}",
        confirmed,
        f"Reports are due {due}." + ("" if confirmed else " That date is still provisional."),
        [
            (
                "Move it" if confirmed else "Confirm or move it",
                reverse("district:edit_year", args=[year.key]),
            )
        ],
    )


def _rates(year: ReportingYear, reports_wait: bool) -> ChecklistItem:
    schedule = FeeSchedule.objects.in_force(year.key)
    missing = livestock_rates_missing(schedule)
    if schedule.is_illustrative:
        detail = "The rates in force are illustrative, not the district's."
    elif missing:
        detail = (
            f"Rates are not set for {get_text_list(missing, 'and')}. Farms can file all the same, "
            "and are assessed once you enter them."
        )
    else:
        detail = f"{schedule.name} ({schedule.standing})."
    if reports_wait:
        detail += " Signed reports are waiting for a rate."
    done = not (missing or reports_wait or schedule.is_illustrative)
    link = (
        "Change the rates" if done else "Enter the rates",
        reverse("district:fees", args=[year.key]),
    )
    return ChecklistItem(f"Fee rates for {year}", done, detail, [link])


def _facilities() -> ChecklistItem:
    count = Facility.objects.current().count()
    links = [
        ("Upload the water board's herd file", reverse("herds:upload")),
        ("See or add facilities", reverse("facilities:list")),
    ]
    detail = f"Facilities on the list: {count:,}." if count else "No facility is on the list yet."
    return ChecklistItem("The facility list", bool(count), detail, links)


def _staff() -> ChecklistItem:
    count = User.objects.filter(is_active=True).exclude(staff_role="").count()
    detail = f"{count} people have staff accounts."
    if count < 2:
        detail = "You are the only one. Invite reviewers, and an administrator to stand in for you."
    return ChecklistItem(
        "Staff", count > 1, detail, [("Invite or manage staff", reverse("facilities:staff"))]
    )


def _mail() -> ChecklistItem:
    stuck = (
        OutgoingMail.objects.exclude(status=OutgoingMail.Status.SENT).exclude(problem="").count()
    )
    if not settings.HAS_MAIL_SERVER:
        detail = (
            "No mail server is set up, so farms get no receipts or reminders, and you pass on "
            "invitation links yourself. Whoever runs the server sets AER_EMAIL_URL."
        )
    elif stuck:
        detail = f"Messages that could not be sent: {stuck:,}."
    else:
        detail = f"Mail goes out from {settings.DEFAULT_FROM_EMAIL}."
    done = settings.HAS_MAIL_SERVER and not stuck
    return ChecklistItem("Mail", done, detail, [("See the mail", reverse("facilities:mail"))])
