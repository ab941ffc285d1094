"""Dates and rates that are more likely a slip than meant. The limits are ours, and only ask."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import pairwise

from emissions.core.pollutants import BILLED_CRITERIA, TOXICS
from forms_reports.core.schedules import Schedule
from forms_reports.core.wording import day_text, rate_text

LONGEST_USUAL_WAIT = 366
LARGEST_USUAL_RATIO = 3
LARGEST_USUAL_TIER_RATIO = 5


def unlikely_due_date(due: date, since: date, what: str) -> list[str]:
    if (due - since).days <= LONGEST_USUAL_WAIT:
        return []
    return [f"{day_text(due)} is more than a year after {what}, {day_text(since)}."]


def unlikely_rates(old: Schedule, new: Schedule) -> list[str]:
    """Invented rates are no measure of real ones, nor real ones of invented."""
    before = dict(_rates(old)) if old.is_illustrative == new.is_illustrative else {}
    doubts = [
        f"{what} would go from {rate_text(before[what])} to {rate_text(rate)}."
        for what, rate in _rates(new)
        if before.get(what) and _is_far(before[what], rate, LARGEST_USUAL_RATIO)
    ]
    for key in BILLED_CRITERIA:
        tiers = new.scale(key).tiers
        doubts += [
            f"{key} would cost {rate_text(low.rate)} a ton in one tier and {rate_text(high.rate)} "
            "in the next."
            for low, high in pairwise(tiers)
            if low.rate and high.rate and tiers != old.scale(key).tiers
            if _is_far(low.rate, high.rate, LARGEST_USUAL_TIER_RATIO)
        ]
    return doubts


def _is_far(one: Decimal, other: Decimal, ratio: int) -> bool:
    return max(one, other) >= min(one, other) * ratio


def _rates(schedule: Schedule) -> Iterator[tuple[str, Decimal]]:
    rates = {
        **{
            f"{key}, tier {number},": tier.rate
            for key in BILLED_CRITERIA
            for number, tier in enumerate(schedule.scale(key).tiers, start=1)
        },
        **{toxic.name: schedule.toxic_rate(key).rate for key, toxic in TOXICS.items()},
        "The toxics base fee": schedule.toxics_base_fee,
        "The toxics device fee": schedule.toxics_device_fee,
        "The potency rate": schedule.toxics_potency_rate,
    }
    return ((what, rate) for what, rate in rates.items() if rate is not None)
