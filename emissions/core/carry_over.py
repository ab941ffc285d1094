"""Starting a report from an earlier year's."""

from collections.abc import Iterator

from aer.core.decimals import NOT_SET, figure, percent
from emissions.core.editions import Activity, Edition, Factor, Practice
from emissions.core.report import FacilityData, ReportData, StatusData, reference


def carried_over(earlier: ReportData, year: str, facility: FacilityData) -> ReportData:
    """Everything but what held for the earlier year alone: its dates, ticks and explanations."""
    sources = tuple(
        source.but(processes=tuple(process.but(completed=False) for process in source.processes))
        for source in earlier.sources
    )
    return ReportData(
        format=1,
        year=year,
        abbreviated=earlier.abbreviated,
        facility=_completed(facility, earlier.facility),
        status=StatusData(),
        fuels=earlier.fuels,
        sources=sources,
        substances=earlier.substances,
        signer=earlier.signer,
        preparer=earlier.preparer,
    )


def what_changed(report: ReportData, old: Edition, new: Edition) -> list[str]:
    """How the new year's edition treats the copied rows differently, and what needs a look."""
    return list(dict.fromkeys(_changes(report, old, new)))


def _completed(today: FacilityData, earlier: FacilityData) -> FacilityData:
    """Today's details, with the earlier report's wherever they are blank."""
    blank = [name for name, value in today if value in ("", None)]
    return today.but(**{name: getattr(earlier, name) for name in blank})


def _changes(report: ReportData, old: Edition, new: Edition) -> Iterator[str]:
    for source, process in report.processes():
        place = reference(source, process)
        was, now = old.activity(process.activity), new.activity(process.activity)
        if process.activity and not now:
            yield f"{place}: activity {process.activity} is not in the {new.name}. Choose another."
        elif was and now:
            yield from _factor_changes(was, now)
        for key in process.disposal:
            before, after = old.practice(key), new.practice(key)
            if not after:
                yield f"{place}: manure practice {key} is not in the {new.name}. Choose another."
            elif before and before.control != after.control:
                yield _control_change(before, after)
        if process.bmp and old.bmp.control != new.bmp.control:
            yield _control_change(old.bmp, new.bmp)
        for entry in process.pollutants:
            if entry.departs_from_default:
                yield f"{place}: your own {entry.pollutant} figures were kept. Check them."
            if entry.recycled_lb:
                yield f"{place}: the pounds of {entry.pollutant} recycled were kept. Check them."
        if process.upset:
            yield f"{place} is an upset. Delete it unless it happened again."
    if old.rounds_controlled_factors != new.rounds_controlled_factors:
        rounding = "now" if new.rounds_controlled_factors else "no longer"
        yield f"Controlled VOC and PM factors are {rounding} rounded to two places."


def _control_change(was: Practice, now: Practice) -> str:
    return f"{now.name}: control was {percent(was.control)}, now {percent(now.control)}."


def _factor_changes(was: Activity, now: Activity) -> Iterator[str]:
    for key in was.factors | now.factors:
        before, after = _in_words(was.factors.get(key), was), _in_words(now.factors.get(key), now)
        if before != after:
            yield f"{now}: the default {key} factor was {before}, now {after}."


def _in_words(factor: Factor | None, activity: Activity) -> str:
    if factor is None or factor.value is None:
        return NOT_SET
    return f"{figure(factor.value)} lb/{factor.per or activity.unit}"
