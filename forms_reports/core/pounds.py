"""The first step of a statement: from a report's entries to its pounds and tons, form by form."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext

from aer.core.decimals import EXACT, POUNDS_PER_TON, ZERO, round_to, total
from emissions.core.calculation import (
    Emission,
    ProcessResult,
    calculate,
    category_of,
    pounds_by_pollutant,
)
from emissions.core.editions import Edition
from emissions.core.pollutants import CRITERIA, TOXICS
from emissions.core.report import ReportData
from emissions.core.terms import Category

FORM_OF_CATEGORY = {
    Category.EXTERNAL_COMBUSTION: "B1",
    Category.INTERNAL_COMBUSTION: "B2",
    Category.SPRAY_COATING: "B3",
    Category.OTHER_ORGANICS: "B3",
    Category.STORAGE_TANK: "B4",
    Category.FUGITIVE: "B4",
    Category.OTHER: "B4",
}
B_FORMS = ("B1", "B1U", "B2", "B2U", "B3", "B3U", "B4", "B4U")


@dataclass(frozen=True)
class FormRow:
    """`reference` is the form and row, such as B4-1."""

    reference: str
    result: ProcessResult


@dataclass(frozen=True)
class BForm:
    """`pounds` and `tons` hold the criteria pollutants that its rows have."""

    name: str
    rows: tuple[FormRow, ...]
    pounds: dict[str, Decimal]
    tons: dict[str, Decimal]

    @property
    def permitted(self) -> bool:
        return not self.name.endswith("U")


_BLANK_FORMS = {name: BForm(name, (), {}, {}) for name in B_FORMS}


@dataclass(frozen=True)
class ToxicPounds:
    """`sources` are the numbers of those that emit it."""

    gross: Decimal
    recycled: Decimal
    sources: tuple[int, ...]


@dataclass(frozen=True)
class Billable:
    """All that a fee depends on, apart from the rates."""

    permitted_tons: dict[str, Decimal]
    non_permitted_tons: dict[str, Decimal]
    toxics: dict[str, ToxicPounds]


@dataclass(frozen=True)
class Pounds:
    report: ReportData
    edition: Edition
    b_forms: dict[str, BForm]
    by_pollutant: dict[str, Decimal]
    permitted_tons: dict[str, Decimal]
    non_permitted_tons: dict[str, Decimal]

    @property
    def billable(self) -> Billable:
        rows: dict[str, list[tuple[int, Emission]]] = defaultdict(list)
        for form in self.b_forms.values():
            for row in form.rows:
                for emission in row.result.toxics:
                    rows[emission.key].append((row.result.source_number, emission))
        toxics = {
            key: ToxicPounds(
                self.by_pollutant[key],
                total(round_to(row.recycled_lb, 6) for _, row in rows[key] if row.entry),
                tuple(sorted({source for source, emission in rows[key] if emission.pounds})),
            )
            for key in TOXICS
            if key in self.by_pollutant
        }
        return Billable(self.permitted_tons, self.non_permitted_tons, toxics)


def work_out_pounds(report: ReportData, edition: Edition) -> Pounds:
    with localcontext(EXACT):
        results = calculate(report, edition)
        forms = _b_forms(report, results, edition)
        return Pounds(
            report,
            edition,
            forms,
            pounds_by_pollutant(results),
            _line_7([form for form in forms.values() if form.permitted]),
            _line_7([form for form in forms.values() if not form.permitted]),
        )


def _b_forms(
    report: ReportData, results: tuple[ProcessResult, ...], edition: Edition
) -> dict[str, BForm]:
    form_of_source = {
        source.number: FORM_OF_CATEGORY[category_of(source, edition)]
        + ("" if source.permitted else "U")
        for source in report.sources
    }
    on_form: dict[str, list[ProcessResult]] = defaultdict(list)
    for result in results:
        on_form[form_of_source[result.source_number]].append(result)
    return _BLANK_FORMS | {name: _b_form(name, listed) for name, listed in on_form.items()}


def _b_form(name: str, results: Sequence[ProcessResult]) -> BForm:
    pounds = {key: lb for key, lb in pounds_by_pollutant(results).items() if key in CRITERIA}
    return BForm(
        name=name,
        rows=tuple(FormRow(f"{name}-{row}", result) for row, result in enumerate(results, start=1)),
        pounds=pounds,
        tons={key: round_to(lb / POUNDS_PER_TON, 2) for key, lb in pounds.items()},
    )


def _line_7(forms: list[BForm]) -> dict[str, Decimal]:
    sums: dict[str, Decimal] = {}
    for form in forms:
        for key, tons in form.tons.items():
            sums[key] = sums.get(key, ZERO) + tons
    return {key: sums[key] for key in CRITERIA if key in sums}
