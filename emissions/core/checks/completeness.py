"""What a report must have before it can be filed."""

from collections.abc import Iterator

from aer.core.decimals import figure
from emissions.core.checks.findings import CheckedReport, Finding, Place, Step, error
from emissions.core.terms import FacilityStatus, SourceStatus

REQUIRED_DETAILS = {
    "name": "the facility's name",
    "address": "the facility's street address",
    "city": "the facility's city",
    "county": "the facility's county",
    "contact_name": "a contact person",
    "contact_phone": "the contact's phone number",
    "hours_per_day": "the operating hours a day",
    "days_per_week": "the operating days a week",
    "weeks_per_year": "the operating weeks a year",
}
MOST_HOURS = {"hours_per_day": 24, "days_per_week": 7, "weeks_per_year": 52}


def detail_missing(report: CheckedReport) -> Iterator[Finding]:
    for field, words in REQUIRED_DETAILS.items():
        excused = field in MOST_HOURS and report.data.status.is_closed
        if getattr(report.data.facility, field) in ("", None) and not excused:
            yield error("detail_missing", Place(Step.FACILITY, field), f"Enter {words}.")


def hours_impossible(report: CheckedReport) -> Iterator[Finding]:
    for field, most in MOST_HOURS.items():
        value = getattr(report.data.facility, field)
        if value is not None and value > most:
            message = f"Change {REQUIRED_DETAILS[field]}: {figure(value)} is more than {most}."
            yield error("hours_impossible", Place(Step.FACILITY, field), message)


def status_undated(report: CheckedReport) -> Iterator[Finding]:
    status = report.data.status
    if status.state is not FacilityStatus.OPERATING and status.since is None:
        message = f"Enter the date on which the facility was {status.state.label.lower()}."
        yield error("status_undated", Place(Step.STATUS, "state_since"), message)


def nothing_reported(report: CheckedReport) -> Iterator[Finding]:
    if report.data.is_blank and not report.data.status.is_closed:
        message = (
            "Enter your animals or equipment. If the farm has closed, say so in the status update."
        )
        yield error("nothing_reported", Place(Step.HERD), message)


def source_without_process(report: CheckedReport) -> Iterator[Finding]:
    if report.data.status.is_closed:
        return
    for source in report.data.sources:
        if source.status is SourceStatus.NORMAL and not source.processes:
            message = "This source has no process. Add one, or mark it as not operated."
            yield error("source_without_process", Place(Step.SOURCE, source=source.number), message)


def activity_missing(report: CheckedReport) -> Iterator[Finding]:
    for result in report.results:
        if result.activity is None:
            code = result.process.activity
            message = (
                f"Activity {code} is not in the {report.edition.name}. Choose another."
                if code
                else "Choose this process's activity."
            )
            yield error(
                "activity_missing", Place.in_process(result, Step.ACTIVITY, "activity"), message
            )


def throughput_missing(report: CheckedReport) -> Iterator[Finding]:
    for result in report.results:
        if result.process.throughput is None:
            place = Place.in_process(result, Step.THROUGHPUT, "amount")
            yield error("throughput_missing", place, "Enter the year's throughput, or 0 for none.")


def unit_unusable(report: CheckedReport) -> Iterator[Finding]:
    for result in report.results:
        activity, unit = result.activity, result.unit
        if activity and not (unit and report.edition.can_measure(activity, unit)):
            message = (
                f"{result.title} cannot be measured in {unit.label}. Choose another unit."
                if unit
                else "Choose the unit of the throughput."
            )
            yield error("unit_unusable", Place.in_process(result, Step.THROUGHPUT, "unit"), message)


def practice_retired(report: CheckedReport) -> Iterator[Finding]:
    for result in report.results:
        if retired := [key for key in result.process.disposal if not report.edition.practice(key)]:
            message = (
                f"Manure practice {retired[0]} is not in the {report.edition.name}. Choose another."
            )
            yield error(
                "practice_retired", Place.in_process(result, Step.THROUGHPUT, "practice"), message
            )


CHECKS = (
    detail_missing,
    hours_impossible,
    status_undated,
    nothing_reported,
    source_without_process,
    activity_missing,
    throughput_missing,
    unit_unusable,
    practice_retired,
)
