"""Every figure on every form of one report. Pages, PDFs and exports only format this."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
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
from emissions.core.editions import Edition, Year
from emissions.core.pollutants import BILLED_CRITERIA, CRITERIA, TOXICS
from emissions.core.report import ReportData
from emissions.core.terms import Category
from forms_reports.core.fees import (
    NOTHING,
    CriteriaFee,
    FlatToxicFees,
    ToxicFee,
    criteria_fee,
    known_total,
    toxic_fee,
)
from forms_reports.core.schedules import Schedule
from forms_reports.core.surcharges import Surcharge, late_surcharge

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
class Bill:
    """Lines 1 to 8 of Form S. While rates are `missing`, amounts add the lines with one."""

    criteria: Decimal
    toxics: Decimal
    total: Decimal
    balance: Decimal
    late: Surcharge
    amendments: tuple[Surcharge, ...]
    surcharge: Decimal
    amount_due: Decimal
    missing: tuple[str, ...]

    @property
    def complete(self) -> bool:
        return not self.missing


@dataclass(frozen=True)
class Statement:
    """Holds its own inputs, so a stored statement needs nothing else to be printed or explained."""

    report: ReportData
    year: Year
    edition: Edition
    schedule: Schedule
    b_forms: dict[str, BForm]
    pounds: dict[str, Decimal]
    permitted_tons: dict[str, Decimal]
    non_permitted_tons: dict[str, Decimal]
    criteria_fees: tuple[CriteriaFee, ...]
    toxic_fees: tuple[ToxicFee, ...]
    flat_toxic_fees: FlatToxicFees | None
    bill: Bill

    @property
    def rows(self) -> list[FormRow]:
        return [row for form in self.b_forms.values() for row in form.rows]

    @property
    def results(self) -> list[ProcessResult]:
        return [row.result for row in self.rows]

    @property
    def toxic_rows(self) -> list[tuple[FormRow, Emission]]:
        """Form TAC."""
        return [(row, emission) for row in self.rows for emission in row.result.toxics]

    def tons(self, key: str) -> Decimal:
        """Form C's line 7 and Form CU's together."""
        return self.permitted_tons.get(key, NOTHING) + self.non_permitted_tons.get(key, NOTHING)


def build_statement(
    report: ReportData,
    year: Year,
    edition: Edition,
    schedule: Schedule,
    amendments: Sequence[Surcharge] = (),
    late_on_at_most: Decimal | None = None,
    *,
    known: Sequence[ProcessResult] = (),
) -> Statement:
    """For an amended report, `amendments` are the surcharges that its amendments brought on, and
    `late_on_at_most` is the fee first filed: what an amendment adds is not surcharged twice.
    `known` is as for `calculate`.
    """
    with localcontext(EXACT):
        results = calculate(report, edition, known)
        forms = _b_forms(report, results, edition)
        permitted = _line_7([form for form in forms.values() if form.permitted])
        non_permitted = _line_7([form for form in forms.values() if not form.permitted])
        criteria = tuple(
            criteria_fee(
                key, permitted.get(key, NOTHING), non_permitted.get(key, NOTHING), schedule
            )
            for key in BILLED_CRITERIA
        )
        pounds = pounds_by_pollutant(results)
        toxics = tuple(
            toxic_fee(key, pounds[key], _recycled(key, results), schedule)
            for key in TOXICS
            if key in pounds
        )
        flat = _flat_toxic_fees(toxics, results, schedule)

        criteria_total = known_total(line.fee for line in criteria)
        flat_amounts = [flat.base_fee, flat.device_fees] if flat else []
        toxics_total = known_total([*(line.fee for line in toxics), *flat_amounts])
        fee = criteria_total + toxics_total
        prepaid = report.installments.criteria + report.installments.toxics
        late_fee = fee if late_on_at_most is None else min(fee, late_on_at_most)
        late = late_surcharge(
            late_fee - prepaid, year.due, report.submitted_on, schedule.surcharges
        )
        surcharge = known_total(part.amount for part in (late, *amendments))
        bill = Bill(
            criteria=criteria_total,
            toxics=toxics_total,
            total=fee,
            balance=fee - prepaid,
            late=late,
            amendments=tuple(amendments),
            surcharge=surcharge,
            amount_due=fee - prepaid + surcharge,
            missing=tuple(dict.fromkeys(_missing_rates(criteria, toxics, flat))),
        )
    return Statement(
        report=report,
        year=year,
        edition=edition,
        schedule=schedule,
        b_forms=forms,
        pounds=pounds,
        permitted_tons=permitted,
        non_permitted_tons=non_permitted,
        criteria_fees=criteria,
        toxic_fees=toxics,
        flat_toxic_fees=flat,
        bill=bill,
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


def _recycled(key: str, results: tuple[ProcessResult, ...]) -> Decimal:
    emissions = (result.emission(key) for result in results if result.process.pollutants)
    return total(round_to(emission.recycled_lb, 6) for emission in emissions if emission)


def _flat_toxic_fees(
    toxics: tuple[ToxicFee, ...], results: tuple[ProcessResult, ...], schedule: Schedule
) -> FlatToxicFees | None:
    substances = tuple(line.key for line in toxics if line.billed and line.potency is not None)
    if not substances:
        return None
    emitting = {
        result.source_number
        for result in results
        for emission in result.emissions
        if emission.key in substances and (emission.pounds or ZERO) > 0
    }
    return FlatToxicFees(
        substances, tuple(sorted(emitting)), schedule.toxics_base_fee, schedule.toxics_device_fee
    )


def _missing_rates(
    criteria: tuple[CriteriaFee, ...], toxics: tuple[ToxicFee, ...], flat: FlatToxicFees | None
) -> Iterator[str]:
    yield from (line.key for line in criteria if line.fee is None)
    yield from (line.key for line in toxics if line.fee is None)
    if flat and None in (flat.base_fee, flat.device_rate):
        yield from flat.substances
