"""Starting a fee schedule from the usual tiers or an earlier year, and checking one."""

from collections.abc import Iterator
from decimal import Decimal, localcontext

from aer.core.decimals import EXACT, ONE, percent, places_in, round_to, trimmed
from aer.core.documents import Standing
from aer.core.errors import BadInput
from district.core.factors import MAX_NAME
from emissions.core.pollutants import BILLED_CRITERIA
from forms_reports.core.schedules import RULE_301, FeeScale, Schedule, Tier

MAX_TIERS = 12
MAX_LATE_STEPS = 12
MAX_DAYS = 36_500
MAX_SOURCE = 600


def read_schedule(content: bytes) -> Schedule:
    schedule = Schedule.read(content)
    if problems := list(_problems(schedule)):
        raise BadInput(*problems)
    return schedule


def with_usual_tiers(schedule: Schedule) -> Schedule:
    """Offers Rule 301's thresholds, free tons and tier limits where the schedule has none."""
    return schedule.but(
        criteria={key: schedule.criteria.get(key) or _usual_scale(key) for key in BILLED_CRITERIA}
    )


def raised(earlier: Schedule, increase: Decimal, name: str) -> Schedule:
    """Every amount of money raised by a share. Tons, pounds, potencies and surcharges stay."""

    def more(amount: Decimal | None) -> Decimal | None:
        if amount is None:
            return None
        with localcontext(EXACT):
            return trimmed(round_to(amount * (ONE + increase), max(2, places_in(amount))))

    scales = {key: scale for key, scale in earlier.criteria.items() if scale}
    toxics = {key: terms for key, terms in earlier.toxics.items() if terms}
    return earlier.but(
        name=name,
        source=f"{earlier.name}, "
        + (f"raised by {percent(increase)}" if increase else "unchanged"),
        # Nothing shows that a copy is the new year's true rate until staff say so.
        standing=Standing.ILLUSTRATIVE if earlier.is_illustrative else Standing.PROVISIONAL,
        criteria={
            key: scale.but(
                tiers=tuple(tier.but(rate=more(tier.rate)) for tier in scale.tiers), citation=None
            )
            for key, scale in scales.items()
        },
        toxics={key: t.but(rate=more(t.rate), citation=None) for key, t in toxics.items()},
        toxics_base_fee=more(earlier.toxics_base_fee),
        toxics_device_fee=more(earlier.toxics_device_fee),
        toxics_potency_rate=more(earlier.toxics_potency_rate),
    )


def _usual_scale(key: str) -> FeeScale:
    free = RULE_301.tiers.free_tons.get(key)
    limits = () if free is None else RULE_301.tiers.limits
    return FeeScale(
        threshold_tons=RULE_301.thresholds.tons[key],
        free_tons=free,
        tiers=tuple(Tier(up_to_tons=limit) for limit in limits),
    )


def _problems(schedule: Schedule) -> Iterator[str]:
    if not 0 < len(schedule.name.strip()) <= MAX_NAME:
        yield f"name: should have 1 to {MAX_NAME} characters"
    if len(schedule.source) > MAX_SOURCE:
        yield f"source: should have at most {MAX_SOURCE} characters"
    for key, scale in schedule.criteria.items():
        if scale and len(scale.tiers) > MAX_TIERS:
            yield f"criteria.{key}.tiers: there can be at most {MAX_TIERS}"
    rules = schedule.surcharges
    days = [step.from_day for step in rules.late]
    if days != sorted(set(days)) or not all(0 < day <= MAX_DAYS for day in days):
        yield f"surcharges.late: each from_day must be above the one before, from 1 to {MAX_DAYS}"
    if len(days) > MAX_LATE_STEPS:
        yield f"surcharges.late: there can be at most {MAX_LATE_STEPS} steps"
    if not 0 <= rules.amendment_days <= MAX_DAYS:
        yield f"surcharges.amendment_days: should be from 0 to {MAX_DAYS}"
    parts = [*schedule.criteria.values(), *schedule.toxics.values(), rules]
    standings = {part.citation.standing for part in parts if part and part.citation}
    if Standing.ILLUSTRATIVE in standings and not schedule.is_illustrative:
        yield "standing: part of the schedule is illustrative, so the whole must be marked so"
