"""What a report must have before it can be filed."""

from collections.abc import Iterator

from aer.core.decimals import figure
from aer.core.messages import Message
from emissions.core.checks.findings import CheckedReport, Finding, Place, Step, error
from emissions.core.editions import Edition
from emissions.core.terms import FacilityStatus, SourceStatus

REQUIRED_DETAILS = {
    "name": Message("the facility's name"),
    "address": Message("the facility's street address"),
    "city": Message("the facility's city"),
    "county": Message("the facility's county"),
    "contact_name": Message("a contact person"),
    "contact_phone": Message("the contact's phone number"),
    "hours_per_day": Message("the operating hours a day"),
    "days_per_week": Message("the operating days a week"),
    "weeks_per_year": Message("the operating weeks a year"),
}
UNDATED = {
    FacilityStatus.SHUT_DOWN: Message("Enter the date on which the facility was shut down."),
    FacilityStatus.SOLD: Message("Enter the date on which the facility was sold."),
    FacilityStatus.RENAMED: Message("Enter the date on which the facility was renamed."),
}
MOST_HOURS = {"hours_per_day": 24, "days_per_week": 7, "weeks_per_year": 52}


def detail_missing(report: CheckedReport) -> Iterator[Finding]:
    for field, words in REQUIRED_DETAILS.items():
        excused = field in MOST_HOURS and report.data.status.is_closed
        if getattr(report.data.facility, field) in ("", None) and not excused:
            yield error(
                "detail_missing",
                Place(Step.FACILITY, field),
                Message("Enter {detail}.", detail=words),
            )


def hours_impossible(report: CheckedReport) -> Iterator[Finding]:
    for field, most in MOST_HOURS.items():
        value = getattr(report.data.facility, field)
        if value is not None and value > most:
            message = Message(
                "Change {detail}: {value} is more than {most}.",
                detail=REQUIRED_DETAILS[field],
                value=figure(value),
                most=most,
            )
            yield error("hours_impossible", Place(Step.FACILITY, field), message)


def status_undated(report: CheckedReport) -> Iterator[Finding]:
    status = report.data.status
    if status.state is not FacilityStatus.OPERATING and status.since is None:
        message = UNDATED[status.state]
        yield error("status_undated", Place(Step.STATUS, "state_since"), message)


def nothing_reported(report: CheckedReport) -> Iterator[Finding]:
    if report.data.is_blank and not report.data.status.is_closed:
        message = Message(
            "Enter your animals or equipment. If the farm has closed, say so in the status update."
        )
        yield error("nothing_reported", Place(Step.HERD), message)


def source_without_process(report: CheckedReport) -> Iterator[Finding]:
    if report.data.status.is_closed:
        return
    for source in report.data.sources:
        if source.status is SourceStatus.NORMAL and not source.processes:
            message = Message("This source has no process. Add one, or mark it as not operated.")
            yield error("source_without_process", Place(Step.SOURCE, source=source.number), message)


def no_factor_for(animals: str, edition: Edition) -> str:
    return Message(
        "The {edition} has no factor for {animals}. Clear the count, or ask the district.",
        edition=edition.title,
        animals=animals,
    )


def activity_missing(report: CheckedReport) -> Iterator[Finding]:
    for result in report.results:
        if result.activity:
            continue
        code, animals = result.process.activity, result.process.animal_class
        if code and animals and not report.edition.activity_counting(animals):
            message = no_factor_for(animals.label.lower(), report.edition)
            yield error("activity_missing", Place(Step.HERD, animals.value), message)
        else:
            message = (
                Message(
                    "Activity {code} is not in the {edition}. Choose another.",
                    code=code,
                    edition=report.edition.title,
                )
                if code
                else Message("Choose this process's activity.")
            )
            yield error(
                "activity_missing", Place.in_process(result, Step.ACTIVITY, "activity"), message
            )


def throughput_missing(report: CheckedReport) -> Iterator[Finding]:
    for result in report.results:
        if result.process.throughput is None:
            place = Place.in_process(result, Step.THROUGHPUT, "amount")
            yield error(
                "throughput_missing", place, Message("Enter the year's throughput, or 0 for none.")
            )


def unit_unusable(report: CheckedReport) -> Iterator[Finding]:
    for result in report.results:
        activity, unit = result.activity, result.unit
        if activity and not (unit and report.edition.can_measure(activity, unit)):
            message = (
                Message(
                    "{process} cannot be measured in {unit}. Choose another unit.",
                    process=result.title,
                    unit=unit.label,
                )
                if unit
                else Message("Choose the unit of the throughput.")
            )
            yield error("unit_unusable", Place.in_process(result, Step.THROUGHPUT, "unit"), message)


def practice_retired(report: CheckedReport) -> Iterator[Finding]:
    for result in report.results:
        if retired := [key for key in result.process.disposal if not report.edition.practice(key)]:
            message = Message(
                "Manure practice {practice} is not in the {edition}. Choose another.",
                practice=retired[0],
                edition=report.edition.title,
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
