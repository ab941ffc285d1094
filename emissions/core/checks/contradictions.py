"""Figures that cannot be true along with what the report says of the farm or the source."""

from collections.abc import Iterator
from datetime import date

from aer.core.decimals import figure
from aer.core.messages import Message, joined
from emissions.core.averages import MONTHS, basis_of, period_of
from emissions.core.calculation import ProcessResult, category_of
from emissions.core.checks.findings import CheckedReport, Finding, Place, Step, warning
from emissions.core.herd_ranges import likely_herds
from emissions.core.report import day_in_words
from emissions.core.terms import Category, FacilityStatus, SourceStatus
from emissions.core.units import Unit

ON_FORM_B4 = {Category.STORAGE_TANK, Category.FUGITIVE, Category.OTHER}
HOURS_IN_A_LEAP_YEAR = 366 * 24
WEEKS_IN_HALF_A_YEAR = 26
SCHEDULE = {
    "hours_per_day": Message("hours a day"),
    "days_per_week": Message("days a week"),
    "weeks_per_year": Message("weeks a year"),
}


def active_after_closing(report: CheckedReport) -> Iterator[Finding]:
    status = report.data.status
    if not (status.is_closed and status.since):
        return
    start, _ = period_of(report.data.year)
    for result in _in_use(report):
        if (
            what := _amount(result)
            if status.since <= start
            else _after(result, status.since, start)
        ):
            day = day_in_words(status.since)
            if status.state is FacilityStatus.SOLD:
                message = Message(
                    "The farm was sold on {day}, yet reports {what}. Correct the date or the "
                    "figure.",
                    day=day,
                    what=what,
                )
            else:
                message = Message(
                    "The farm was shut down on {day}, yet reports {what}. Correct the date or "
                    "the figure.",
                    day=day,
                    what=what,
                )
            yield warning("active_after_closing", Place(Step.STATUS, "state_since"), message)
            return


def average_too_high_for_the_days_open(report: CheckedReport) -> Iterator[Finding]:
    status, (start, end) = report.data.status, period_of(report.data.year)
    if not (status.is_closed and status.since and start < status.since < end):
        return
    days = (status.since - start).days
    for animals, head in report.head.items():
        while_open = head * (end - start).days / days
        if head <= likely_herds().sizes.largest(animals) < while_open:
            message = Message(
                "The farm closed on {day}, so an average of {head} means {while_open} until "
                "then. Average over the whole year.",
                day=day_in_words(status.since),
                head=figure(head),
                while_open=figure(while_open, 0),
            )
            yield warning("average_too_high", Place(Step.HERD, animals.value), message)


def average_typed_for_part_of_a_year(report: CheckedReport) -> Iterator[Finding]:
    """A farm that ran for a few weeks is apt to type the count that it had then."""
    weeks = report.data.facility.weeks_per_year
    if not weeks or weeks > WEEKS_IN_HALF_A_YEAR or report.data.status.is_closed:
        return
    typed = [
        (result.process.throughput, result.animal_class)
        for result in report.results
        if result.unit is Unit.HEAD and not basis_of(result.process)
        if result.process.throughput and result.animal_class
    ]
    if typed:
        head, animals = max(typed, key=lambda pair: pair[0])
        message = Message(
            "The farm operated for {weeks} weeks, so an average of {head} means {while_open} "
            "in those weeks. Average over the whole year.",
            weeks=figure(weeks),
            head=figure(head),
            while_open=figure(head * 2 * WEEKS_IN_HALF_A_YEAR / weeks, 0),
        )
        yield warning("part_year_average", Place(Step.HERD, animals.value), message)


def active_after_earlier_closing(
    report: CheckedReport, previous: CheckedReport
) -> Iterator[Finding]:
    then, (start, _) = previous.data.status, period_of(report.data.year)
    if then.state is not FacilityStatus.SHUT_DOWN or not then.since or then.since > start:
        return
    if _in_use(report) and not any(active_after_closing(report)):
        message = Message(
            "The {year} report says that the farm shut down on {day}, yet this one has "
            "{amount}. Say when it reopened, or correct the figures.",
            year=previous.data.year,
            day=day_in_words(then.since),
            amount=_amount(_in_use(report)[0]),
        )
        yield warning("active_after_earlier_closing", Place(Step.STATUS, "facility_state"), message)


def active_with_no_hours(report: CheckedReport) -> Iterator[Finding]:
    for field, measure in SCHEDULE.items():
        if getattr(report.data.facility, field) == 0 and (in_use := _in_use(report)):
            message = Message(
                "The farm operates 0 {measure}, yet reports {amount}. Correct one of them.",
                measure=measure,
                amount=_amount(in_use[0]),
            )
            yield warning("active_with_no_hours", Place(Step.FACILITY, field), message)
            return


def idle_source_in_use(report: CheckedReport) -> Iterator[Finding]:
    first_in_use = {result.source_number: result for result in reversed(_in_use(report))}
    for source in report.data.sources:
        result = first_in_use.get(source.number or 0)
        if result and source.status is not SourceStatus.NORMAL:
            advice = (
                Message("If it ran for part of the year, say so.")
                if source.status is SourceStatus.SHUT_DOWN
                else Message("Correct one of them.")
            )
            name = source.title or Message("This source")
            message = Message(
                "{name} is marked as {status}, yet reports {amount}. {advice}",
                name=name,
                status=source.status.label.lower(),
                amount=_amount(result),
                advice=advice,
            )
            yield warning(
                "idle_source_in_use", Place(Step.SOURCE, "status", source.number), message
            )


def on_wrong_form(report: CheckedReport) -> Iterator[Finding]:
    """The source's category chooses the form. An activity with no unit serves any category."""
    categories = {s.number: category_of(s, report.edition) for s in report.data.sources}
    warned = set()
    for result in _in_use(report):
        activity, category = result.activity, categories[result.source_number]
        if not (activity and activity.unit) or activity.category is category:
            continue
        is_wrong = activity.is_livestock or not {activity.category, category} <= ON_FORM_B4
        if is_wrong and result.source_number not in warned:
            message = Message(
                "{activity} is in a source of the category “{category}”, so it is reported "
                "as that. It belongs under “{other_category}”.",
                activity=activity.title,
                category=category.label,
                other_category=activity.category.label,
            )
            warned.add(result.source_number)
            place = Place(Step.SOURCE, "category", result.source_number)
            yield warning("on_wrong_form", place, message)


def more_hours_than_a_year(report: CheckedReport) -> Iterator[Finding]:
    for result in report.results:
        if result.unit is Unit.HOUR and (result.process.throughput or 0) > HOURS_IN_A_LEAP_YEAR:
            place = Place.in_process(result, Step.THROUGHPUT, "amount")
            message = Message("{amount} is more than a year has. Check it.", amount=_amount(result))
            yield warning("more_hours_than_a_year", place, message)


CHECKS = (
    active_after_closing,
    average_too_high_for_the_days_open,
    average_typed_for_part_of_a_year,
    active_with_no_hours,
    idle_source_in_use,
    on_wrong_form,
    more_hours_than_a_year,
)


def _in_use(report: CheckedReport) -> list[ProcessResult]:
    return [result for result in report.results if result.process.throughput]


def _amount(result: ProcessResult) -> str:
    unit = result.unit.label if result.unit else Message("units")
    return joined(
        " ", (figure(result.process.throughput or 0), result.unit is Unit.KGAL and "×", unit)
    )


def _after(result: ProcessResult, closed: date, start: date) -> str:
    """The first of its months or flocks that began after the closing, in words."""
    for place, count in enumerate(result.process.monthly_counts):
        month = date(start.year + (place + 1 < start.month), place + 1, 1)
        if count and month > closed:
            return Message("{count} head in {month}", count=figure(count), month=MONTHS[place])
    late = (flock for flock in result.process.flocks if (flock.removed or date.max) > closed)
    return next(
        (Message("a flock of {flock}", flock=str(flock)) for flock in late if flock.head), ""
    )
