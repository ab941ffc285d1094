"""A study's tables, rounded once so that the page, PDF, workbook and terminal agree."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from aer.core.decimals import NOT_SET, ZERO, figure, round_to, total, trimmed
from inventory.core.estimate import Estimate
from inventory.core.method import POLLUTANTS, ByPollutant, Livestock
from inventory.core.study import Study

Cell = str | Decimal | None
NO_FACTOR = "no factor"
ALL = "All categories"


@dataclass(frozen=True)
class StudyTable:
    """The first `labels` columns are words, and the rest figures. `title` also names its sheet."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    labels: int = 1
    notes: Sequence[str] = ()
    has_total: bool = False

    @property
    def printed_rows(self) -> list[list[str]]:
        return [
            [f"{cell:,f}" if isinstance(cell, Decimal) else cell or "" for cell in row]
            for row in self.rows
        ]


def as_printed(amount: Decimal) -> Decimal:
    """To 2 places, as the district prints them, or as far as a small figure's first digit."""
    places = min(max(2, -amount.adjusted()), 6) if amount else 2
    return round_to(amount, places) or round_to(ZERO, 2)


def label_of(study: Study, livestock: Livestock) -> str:
    return livestock.label + (" (back-solved count)" if study.is_back_solved(livestock) else "")


def daily_grid(study: Study) -> StudyTable:
    rows = [[name, trimmed(e.head), *_cells(e.tons_per_day)] for name, e in _regions(study)]
    notes = ["Totals add the unrounded figures."]
    return StudyTable(
        "Tons a day", ["Category", "Head", *POLLUTANTS], rows, notes=notes, has_total=True
    )


def yearly_grid(study: Study) -> StudyTable:
    rows = [[name, *_cells(estimate.tons_per_year)] for name, estimate in _regions(study)]
    return StudyTable("Tons a year", ["Category", *POLLUTANTS], rows, has_total=True)


def county_grid(study: Study) -> StudyTable:
    rows = []
    for county, together in study.counties.items():
        parts = [
            (label_of(study, livestock), category.counties[county])
            for livestock, category in study.categories.items()
            if county in category.counties
        ]
        rows += [
            [
                county or "No county",
                name,
                trimmed(estimate.head),
                *_cells(estimate.tons_per_day),
                *_cells(estimate.tons_per_year),
            ]
            for name, estimate in parts + [(ALL, together)] * (len(parts) > 1)
        ]
    amounts = [f"{key}, tons a {period}" for period in ("day", "year") for key in POLLUTANTS]
    return StudyTable("By county", ["County", "Category", "Head", *amounts], rows, labels=2)


def working_grid(study: Study, livestock: Livestock) -> StudyTable:
    """From head by class to tons a day, a step on each row."""
    category, method = study.categories[livestock], study.method.categories[livestock]
    data, region = study.data.counted[livestock], category.region
    rows: list[list[Cell]] = [
        [
            f"{animals.label}, lb a head",
            trimmed(count),
            *(method.factor(animals, key) or NO_FACTOR for key in POLLUTANTS),
        ]
        for animals, count in region.head_by_class.items()
    ]
    if len(rows) > 1:
        rows.append(["Weighted factor", trimmed(region.head), *_cells(category.computed_factors)])
    if data.weighted_factors:
        rows.append(
            ["Factor entered in its place", None, *map(data.weighted_factors.get, POLLUTANTS)]
        )
    rows.append(["Control factor", None, *map(category.control_factors.get, POLLUTANTS)])
    rows.append(["Tons a day", None, *_cells(region.tons_per_day)])
    notes = list(_working_notes(study, livestock))
    return StudyTable(
        livestock.label, ["Step", "Head", *POLLUTANTS], rows, notes=notes, has_total=True
    )


def codes_grid(study: Study) -> StudyTable:
    rows = [
        [livestock.label, *(code or NOT_SET for code in (method.ces, method.eic, method.scc))]
        for livestock, method in study.method.categories.items()
        if livestock in study.categories
    ]
    return StudyTable("Codes", ["Category", "CES", "EIC", "Nonpoint SCC"], rows, labels=4)


def left_out_grid(study: Study) -> StudyTable:
    rows: list[list[Cell]] = [
        [str(farm), farm.left_out, livestock.label, trimmed(total(farm.head.values()))]
        for livestock, farm in study.data.farms
        if farm.left_out
    ]
    return StudyTable(
        "Facilities left out", ["Facility", "Reason", "Category", "Head"], rows, labels=3
    )


def farms_grid(study: Study) -> StudyTable:
    rows: list[list[Cell]] = [
        [farm.id, farm.name, farm.county, farm.left_out, animals.label, count]
        for _, farm in study.data.farms
        for animals, count in farm.head.items()
    ]
    header = ["ID", "Facility", "County", "Left out because", "Class", "Head"]
    return StudyTable("Facilities", header, rows, labels=5)


def notes_grid(study: Study) -> StudyTable:
    notes = dict.fromkeys(note for data in study.data.counted.values() for note in data.notes)
    return StudyTable("Notes on the counts", ["Note"], [[note] for note in notes])


def sources_grid(study: Study) -> StudyTable:
    cited = [
        ("Method, CES, EIC and control factors", study.method.citation),
        *(
            ("Emission factors", factor.citation)
            for livestock in study.categories
            for factors in study.method.categories[livestock].factors.values()
            for factor in factors.values()
        ),
        ("Nonpoint SCCs", study.method.scc_citation),
        *((other.name, other.citation) for other in (study.published, study.earlier) if other),
    ]
    rows = [[use, c.source, c.standing.value] for use, c in dict.fromkeys(cited) if c]
    return StudyTable("Sources", ["For", "Source", "Standing"], rows, labels=3)


def _regions(study: Study) -> list[tuple[str, Estimate]]:
    regions = [(label_of(study, key), c.region) for key, c in study.categories.items()]
    return [*regions, (ALL, study.total)]


def _cells(amounts: ByPollutant) -> list[Cell]:
    return [as_printed(amounts[key]) if key in amounts else NO_FACTOR for key in POLLUTANTS]


def _working_notes(study: Study, livestock: Livestock) -> Iterator[str]:
    data, method = study.data.counted[livestock], study.method.categories[livestock]
    source = data.head_source.rstrip(".") or "no source is given"
    if data.farms is not None:
        left_out = sum(bool(farm.left_out) for farm in data.farms)
        source += f". Facilities: {len(data.farms) - left_out:,} counted, {left_out:,} left out"
    yield f"Head counts: {source}."
    if livestock.is_added:
        yield "The factor edition adds this class. The method has no control factor for it."
    if study.is_back_solved(livestock):
        yield "This count is back-solved from the published result. It is not a census."
    changes = [f"{key} weighted factor {figure(f)}" for key, f in data.weighted_factors.items()]
    changes += [
        f"{key} control factor {figure(share)} in place of {figure(method.control_factors[key])}"
        for key, share in data.control_factors.items()
    ]
    if changes:
        given = data.factor_source.rstrip(".") or "none is given"
        yield f"Entered by the analyst: {', '.join(changes)}. Source: {given}."
