"""Months and days in words."""

from datetime import date

from aer.core.messages import Message

MONTHS = (
    Message("January"),
    Message("February"),
    Message("March"),
    Message("April"),
    Message("May"),
    Message("June"),
    Message("July"),
    Message("August"),
    Message("September"),
    Message("October"),
    Message("November"),
    Message("December"),
)
_SHORT_MONTHS = (
    Message("Jan"),
    Message("Feb"),
    Message("Mar"),
    Message("Apr"),
    Message("May"),
    Message("Jun"),
    Message("Jul"),
    Message("Aug"),
    Message("Sep"),
    Message("Oct"),
    Message("Nov"),
    Message("Dec"),
)


def day_in_words(day: date) -> str:
    month = _SHORT_MONTHS[day.month - 1]
    return Message("{month} {day}, {year}", month=month, day=day.day, year=day.year)


def month_in_words(day: date) -> str:
    return Message("{month} {year}", month=MONTHS[day.month - 1], year=day.year)
