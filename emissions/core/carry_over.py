"""Starting a report from an earlier year's."""

from collections.abc import Iterator

from aer.core.decimals import NOT_SET, figure, percent
from aer.core.messages import Message, joined
from emissions.core.averages import period_of
from emissions.core.editions import Activity, Edition, Factor, Practice
from emissions.core.report import FacilityData, ProcessData, ReportData, StatusData, reference
from emissions.core.terms import FacilityStatus
from emissions.core.units import pounds_per

# Whom the facility belongs to and how they are reached, none of which a buyer inherits.
OWNERS_DETAILS = [
    name for name in FacilityData.model_fields if name.startswith(("owner", "contact", "mailing"))
]


def carried_over(earlier: ReportData, year: str, facility: FacilityData) -> ReportData:
    """Everything but what held for the earlier year alone.

    Left behind are its ticks, explanations, import warnings and evidence of where things went,
    the months and flocks behind its averages, and the people who signed and prepared it.
    """
    status = earlier.status
    # A report that is filed in spring may tell of a closing or sale in the year after its own.
    is_ahead = status.is_closed and status.since and status.since > period_of(year)[0]
    return ReportData(
        format=1,
        year=year,
        abbreviated=earlier.abbreviated,
        facility=_completed(facility, earlier.facility)
        if is_ahead
        else _details(facility, earlier),
        status=status if is_ahead else StatusData(),
        fuels=earlier.fuels,
        sources=tuple(s.but(processes=tuple(map(_carried, s.processes))) for s in earlier.sources),
        substances=earlier.substances,
    )


def herd_and_equipment(sellers: ReportData, buyer: FacilityData) -> ReportData:
    """All of a seller's report that a buyer may see: no people, remarks, files or own factors."""
    return ReportData(
        format=1,
        year=sellers.year,
        abbreviated=sellers.abbreviated,
        facility=buyer,
        fuels=sellers.fuels,
        sources=tuple(
            source.but(
                comment="",
                processes=tuple(_handed_over(p) for p in source.processes if not p.upset),
            )
            for source in sellers.sources
        ),
    )


def _handed_over(process: ProcessData) -> ProcessData:
    return _carried(process).but(comment="", throughput_comment="", pollutants=())


def what_changed(report: ReportData, old: Edition, new: Edition) -> list[str]:
    """How the new year's edition treats the copied rows differently, and what needs a look."""
    return list(dict.fromkeys(_changes(report, old, new)))


def _carried(process: ProcessData) -> ProcessData:
    """A source test still backs an own factor. A recycler's receipt backs one year's pounds."""
    entries = tuple(
        entry.but(recycled_to="")
        if entry.departs_from_default
        else entry.but(recycled_to="", attachments=())
        for entry in process.pollutants
    )
    return process.but(completed=False, monthly_counts=(), flocks=(), pollutants=entries)


def _details(today: FacilityData, earlier: ReportData) -> FacilityData:
    """After a change of owner, whatever is still as the former owner gave it is left blank."""
    then, status = earlier.facility, earlier.status
    buyer = status.other_name.strip()
    was_sold = status.state is FacilityStatus.SOLD and not (buyer and _same(buyer, then.owner))
    has_new_owner = bool(today.owner and then.owner) and not _same(today.owner, then.owner)
    if not (was_sold or has_new_owner):
        return _completed(today, then)
    own = {n: getattr(today, n) for n in OWNERS_DETAILS if getattr(today, n) != getattr(then, n)}
    if "mailing_address" in own:  # The new address may well be in the same town.
        own |= {n: getattr(today, n) for n in OWNERS_DETAILS if n.startswith("mailing")}
    owner = own.get("owner") or (buyer if was_sold else "")
    return _completed(today, then).but(**dict.fromkeys(OWNERS_DETAILS, "") | own | {"owner": owner})


def _same(name: str, other: str) -> bool:
    return name.casefold().split() == other.casefold().split()


def _completed(today: FacilityData, earlier: FacilityData) -> FacilityData:
    """Today's details, with the earlier report's wherever they are blank."""
    blank = [name for name, value in today if value in ("", None)]
    return today.but(**{name: getattr(earlier, name) for name in blank})


def _changes(report: ReportData, old: Edition, new: Edition) -> Iterator[str]:
    edition = new.title
    for source, process in report.processes():
        place = reference(source, process)
        was, now = old.activity(process.activity), new.activity(process.activity)
        if process.activity and not now:
            yield Message(
                "{place}: activity {activity} is not in the {edition}. Choose another.",
                place=place,
                activity=process.activity,
                edition=edition,
            )
        elif was and now:
            yield from _factor_changes(was, now)
        for key in process.disposal:
            before, after = old.practice(key), new.practice(key)
            if not after:
                yield Message(
                    "{place}: manure practice {key} is not in the {edition}. Choose another.",
                    place=place,
                    key=key,
                    edition=edition,
                )
            elif before and before.control != after.control:
                yield _control_change(before, after)
        if process.bmp and old.bmp.control != new.bmp.control:
            yield _control_change(old.bmp, new.bmp)
        for entry in process.pollutants:
            if entry.departs_from_default:
                yield Message(
                    "{place}: your own {pollutant} figures were kept. Check them.",
                    place=place,
                    pollutant=entry.pollutant,
                )
            if entry.recycled_lb:
                yield Message(
                    "{place}: the pounds of {pollutant} recycled were kept. Check them.",
                    place=place,
                    pollutant=entry.pollutant,
                )
        if process.upset:
            yield Message("{place} is an upset. Delete it unless it happened again.", place=place)
    if old.rounds_controlled_factors != new.rounds_controlled_factors:
        yield (
            Message("Controlled VOC and PM factors are now rounded to two places.")
            if new.rounds_controlled_factors
            else Message("Controlled VOC and PM factors are no longer rounded to two places.")
        )


def _control_change(was: Practice, now: Practice) -> str:
    return Message(
        "{practice}: control was {before}, now {after}.",
        practice=now.title,
        before=percent(was.control),
        after=percent(now.control),
    )


def _factor_changes(was: Activity, now: Activity) -> Iterator[str]:
    for key in was.factors | now.factors:
        before, after = _in_words(was.factors.get(key), was), _in_words(now.factors.get(key), now)
        if before != after:
            yield Message(
                "{activity}: the default {pollutant} factor was {before}, now {after}.",
                activity=str(now),
                pollutant=key,
                before=before,
                after=after,
            )


def _in_words(factor: Factor | None, activity: Activity) -> str:
    if factor is None or factor.value is None:
        return NOT_SET
    return joined(" ", (figure(factor.value), pounds_per(factor.per or activity.unit)))
