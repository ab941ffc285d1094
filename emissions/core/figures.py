"""A report's figures one by one, so that each can be marked as copied until it is confirmed."""

from collections.abc import Iterator, Mapping

from aer.core.terms import Term
from emissions.core.editions import Edition
from emissions.core.herd import flush_states
from emissions.core.report import ReportData, SubstanceData, reference


class Mark(Term):
    """Where a figure came from that the farm has neither changed nor confirmed."""

    COPIED = "copied", "Copied"
    IMPORTED = "imported", "Imported"


def figure_key(row: str, part: str) -> str:
    """`row` is such as ES1-P2.

    `part` is throughput, disposal, bmp, a pollutant, or activity for whether lanes are flushed.
    """
    return f"{row}:{part}"


def substance_key(substance: SubstanceData) -> str:
    return figure_key("substance", substance.name)


def figures_of(report: ReportData, edition: Edition) -> dict[str, object]:
    """Each figure by its key. Its value is only for telling whether it has changed."""
    return dict(_figures(report, edition))


def changed_figures(before: ReportData, after: ReportData, edition: Edition) -> set[str]:
    """Those that are new in `after`, or differ."""
    earlier = figures_of(before, edition)
    return {key for key, value in _figures(after, edition) if earlier.get(key) != value}


def all_marked(report: ReportData, mark: Mark, edition: Edition) -> dict[str, str]:
    return dict.fromkeys(figures_of(report, edition), mark)


def marks_after_import(
    marks: Mapping[str, str], before: ReportData, after: ReportData, edition: Edition
) -> dict[str, str]:
    """What the import put in is marked as imported. The other figures keep `marks`."""
    return {
        **marks,
        **dict.fromkeys(sorted(changed_figures(before, after, edition)), Mark.IMPORTED),
    }


def _figures(report: ReportData, edition: Edition) -> Iterator[tuple[str, object]]:
    for source, process in report.processes():
        if source.awaits_figures:
            continue
        row, activity = reference(source, process), edition.activity(process.activity)
        unit = process.unit or (activity and activity.unit)
        amount = (process.throughput, unit, process.monthly_counts, process.flocks)
        yield figure_key(row, "throughput"), amount
        if flush_states([process]):
            yield figure_key(row, "activity"), process.activity
        if activity and activity.counts_animals:
            yield figure_key(row, "disposal"), process.disposal
        if activity and activity.is_livestock:
            yield figure_key(row, "bmp"), process.bmp
        for entry in process.pollutants:
            yield figure_key(row, entry.pollutant), entry
    for substance in report.substances:
        yield substance_key(substance), substance
