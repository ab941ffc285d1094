"""Tables that set a study beside the published figures, an earlier inventory, and the reports."""

from collections.abc import Iterator
from decimal import Decimal

from aer.core.decimals import EXACT, HUNDRED, ZERO, figure, round_to
from inventory.core.grids import Cell, StudyTable, as_printed, label_of
from inventory.core.method import Livestock, Pollutant
from inventory.core.study import Study

GAP_NOTES = (
    "Figures are tons a year. The gap is the inventory less the reports, and its three parts add "
    "up to it. Reports are each facility's latest accepted version, without feed, broilers, "
    "equipment or any facility that the inventory leaves out.",
    "Did not file: the inventory's tons for farms with no accepted report. Head counts: the "
    "inventory's counts for the other farms against the counts reported. Control: the inventory's "
    "factors and control factors against the farms' manure practices, flushed lanes and own "
    "factors, on the counts reported.",
)


def published_grid(study: Study) -> StudyTable | None:
    """Each figure is rounded as the published one was, and a difference is never hidden."""
    if not (published := study.published):
        return None
    rows: list[list[Cell]] = []
    notes = []
    for livestock, category in study.categories.items():
        for measure, ours, theirs in (
            ("weighted factor", category.weighted_factors, published.weighted_factors),
            ("tons a day", category.region.tons_per_day, published.tons_per_day),
        ):
            for key, printed in theirs.get(livestock, {}).items():
                here = round_to(ours[key], -int(printed.as_tuple().exponent))
                name = label_of(study, livestock)
                rows.append([name, f"{key}, {measure}", here, printed, here - printed or "same"])
        if livestock in published.remarks:
            notes.append(published.remarks[livestock])
    if any(map(study.is_back_solved, study.categories)):
        notes.append("A back-solved count was chosen to fit, so its match verifies nothing.")
    header = ["Category", "Figure", "This inventory", "Published", "Difference"]
    return StudyTable("Beside the published figures", header, rows, labels=2, notes=notes)


def published_differences(study: Study) -> list[str]:
    """In words, for the top of a page."""
    grid = published_grid(study)
    return [
        f"{category} {measure}: {here} here, {published} published."
        for category, measure, here, published, difference in (grid.printed_rows if grid else [])
        if difference != "same"
    ]


def earlier_pairs(study: Study) -> Iterator[tuple[Livestock, Pollutant, Decimal | None, Decimal]]:
    """Tons a day then and now. None is a figure that the earlier inventory lacks."""
    earlier = study.earlier.tons_per_day if study.earlier else {}
    for livestock, category in study.categories.items():
        for key, now in category.region.tons_per_day.items():
            yield livestock, key, earlier.get(livestock, {}).get(key), now


def earlier_grid(study: Study) -> StudyTable | None:
    if not study.earlier:
        return None
    rows: list[list[Cell]] = []
    for livestock, key, then, now in earlier_pairs(study):
        cells: list[Cell] = ["not counted", as_printed(now), None, None]
        if then is not None:
            change = EXACT.subtract(now, then)
            share = round_to(EXACT.divide(change, then) * HUNDRED, 0) or ZERO if then else None
            cells = [as_printed(then), as_printed(now), as_printed(change), share]
        rows.append([label_of(study, livestock), key, *cells])
    return StudyTable(
        "Beside an earlier inventory",
        ["Category", "Pollutant", study.earlier.name, "This inventory", "Change", "Change, %"],
        rows,
        labels=2,
        notes=[
            "Figures are tons a day. A change is worked out before this inventory's rounding, so "
            "it is only as exact as the earlier figure."
        ],
    )


def gap_grid(study: Study) -> StudyTable | None:
    if study.gaps is None:
        return None
    rows: list[list[Cell]] = [
        [
            livestock.label,
            key,
            g.inventory,
            g.reported,
            g.whole,
            g.not_filed,
            g.head_counts,
            g.control,
        ]
        for livestock, category in study.gaps.items()
        for key, g in category.gaps.items()
    ]
    notes = [
        f"{livestock.label}: {figure(category.reported_head)} head in accepted reports "
        f"({category.reports:,}); farms with none: {len(category.not_filed):,}."
        for livestock, category in study.gaps.items()
    ]
    if any(data.farms is None for data in study.data.counted.values()):
        notes.append(
            "Typed counts name no farms. For those, the farms that did not file are taken from the "
            "water board's counts on this site; any others fall under head counts."
        )
    header = ["Inventory", "Reported", "Gap", "Did not file", "Head counts", "Control"]
    return StudyTable(
        "Beside what farms reported",
        ["Category", "Pollutant", *header],
        rows,
        labels=2,
        notes=[*GAP_NOTES, *notes],
    )
