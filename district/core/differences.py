"""Two schedules, or two editions, side by side in words."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from aer.core.decimals import NOT_SET, figure, percent, places_in
from aer.core.documents import Citation
from district.core.added_classes import wordings_taken
from emissions.core.editions import Activity, Edition
from emissions.core.pollutants import BILLED_CRITERIA, POLLUTANTS, TOXICS
from forms_reports.core.schedules import Schedule

# What a figure is, its value in words, and where it comes from.
Line = tuple[str, str, Citation | None]


@dataclass(frozen=True)
class Difference:
    what: str
    old: str
    new: str
    citation: Citation | None


def rate_figure(rate: Decimal) -> str:
    """To the cent, or finer where the rate is."""
    return figure(rate, max(2, places_in(rate)))


def schedule_differences(old: Schedule, new: Schedule) -> list[Difference]:
    return _differences(_schedule_lines(old), _schedule_lines(new), NOT_SET)


def edition_differences(old: Edition, new: Edition) -> list[Difference]:
    """An added activity is listed line by line, and a retired one once."""
    retired = [activity for activity in old.activities if not new.activity(activity.code)]
    kept = old.but(activities=tuple(a for a in old.activities if a not in retired))
    return [
        *(Difference(str(activity), "in use", "retired", None) for activity in retired),
        *_differences(_edition_lines(kept), _edition_lines(new), "none"),
    ]


def _differences(old: Iterator[Line], new: Iterator[Line], absent: str) -> list[Difference]:
    before = {what: (value, citation) for what, value, citation in old}
    after = {what: (value, citation) for what, value, citation in new}
    pairs = (
        (what, before.get(what, (absent, None)), after.get(what, (absent, None)))
        for what in after | before
    )
    return [Difference(what, was[0], *now) for what, was, now in pairs if was != now]


def _schedule_lines(schedule: Schedule) -> Iterator[Line]:
    for key in BILLED_CRITERIA:
        scale = schedule.scale(key)
        cited = scale.citation or schedule.citation
        yield f"{key}: threshold", f"{figure(schedule.threshold_tons(key))} tons", None
        if scale.free_tons is not None:
            yield f"{key}: free tons", figure(scale.free_tons), cited
        for number, tier in enumerate(scale.tiers, start=1):
            rate = "rate not set" if tier.rate is None else f"${rate_figure(tier.rate)} a ton"
            limit = "no limit" if tier.up_to_tons is None else f"to {figure(tier.up_to_tons)} tons"
            yield f"{key}: tier {number}", f"{rate}, {limit}", None if tier.rate is None else cited
    for key, toxic in TOXICS.items():
        terms = schedule.toxic_rate(key)
        words = [
            *([] if terms.rate is None else [f"${rate_figure(terms.rate)} a pound"]),
            *([] if terms.potency is None else [f"potency {figure(terms.potency)}"]),
            *([] if terms.threshold_lb is None else [f"from {figure(terms.threshold_lb)} lb"]),
        ]
        if words:
            yield toxic.name, ", ".join(words), terms.citation or schedule.citation
    for part, amount in (
        ("base fee", schedule.toxics_base_fee),
        ("device fee", schedule.toxics_device_fee),
        ("potency rate", schedule.toxics_potency_rate),
    ):
        if amount is not None:
            yield f"Three-part toxics fee: {part}", f"${rate_figure(amount)}", schedule.citation
    rules = schedule.surcharges
    late = (f"{percent(step.share)} from day {step.from_day}" for step in rules.late)
    yield "Late surcharge", ", ".join(late) or "none", rules.citation
    yield (
        "Amendment surcharge",
        f"{percent(rules.amendment_share)} within {rules.amendment_days} days unless "
        f"{percent(rules.amendment_paid_share)} was paid, "
        f"then {percent(rules.late_amendment_share)}",
        rules.citation,
    )


def _edition_lines(edition: Edition) -> Iterator[Line]:
    rounding = "rounded to 2 places" if edition.rounds_controlled_factors else "not rounded"
    yield "Controlled VOC and PM factors", rounding, None
    for practice in (*edition.practices, edition.bmp):
        words = f"{practice.name}, {percent(practice.control)}"
        yield f"Practice {practice.key}", words, practice.citation
    for fuel, heat in edition.heat_contents.items():
        yield f"{fuel.label}: heat content", f"{figure(heat.mmbtu)} mmbtu/{heat.per}", heat.citation
    for added in edition.added_classes:
        details = {
            "class of animal": "added",
            "hint": added.hint,
            "headings": ", ".join(added.headings),
            "in herd files": "; ".join(wordings_taken(added)),
            "EPA material code": added.cers_material,
            "CES": added.ces,
            "EIC": added.eic,
            "nonpoint SCC": added.nonpoint_scc,
        }
        name = added.key.label
        yield from ((f"{name}: {what}", value, None) for what, value in details.items() if value)
    for activity in edition.activities:
        yield from (
            (f"{activity.code}: {what}", value, citation)
            for what, value, citation in _activity_lines(activity)
            if value
        )


def _activity_lines(activity: Activity) -> Iterator[Line]:
    by_class = (f"{scc} {animals}" for animals, scc in activity.scc_by_class.items())
    details = {
        "name": activity.name,
        "listed under": " > ".join(activity.path),
        "category": activity.category.label,
        "unit": activity.unit or "",
        "fuel": activity.fuel.label if activity.fuel else "",
        "rule": activity.rule,
        "animals": ", ".join(animals.label for animals in activity.animal_classes),
        "SCC": ", ".join(filter(None, (activity.scc, *by_class))),
        "PM10 share": "" if activity.pm10_share is None else percent(activity.pm10_share),
        "PM2.5 share": "" if activity.pm25_share is None else percent(activity.pm25_share),
    }
    yield from ((what, value, None) for what, value in details.items())
    for key, factor in activity.factors.items():
        per = factor.per or activity.unit
        words = NOT_SET if factor.value is None else f"{figure(factor.value)} lb/{per}"
        yield f"{POLLUTANTS[key]} factor", words, factor.citation
