"""pounds = throughput × factor × (1 − control), for each pollutant of each process."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext
from fractions import Fraction

from aer.core.decimals import EXACT, HUNDRED, ONE, ZERO, round_to, total, trimmed
from aer.core.documents import Citation
from aer.core.messages import Message
from emissions.core.editions import Activity, Edition, Factor
from emissions.core.pollutants import POLLUTANTS, Pollutant
from emissions.core.report import PollutantData, ProcessData, ReportData, SourceData, reference
from emissions.core.terms import AnimalClass, Category, Fuel
from emissions.core.units import Unit, times

MANURE_POLLUTANTS = ("VOC", "NH3")
SAME_UNIT = Fraction(1)


@dataclass(frozen=True)
class ControlPart:
    """One practice's part in a control. The reporter's own control has no citation."""

    name: str
    percent: Decimal
    control: Decimal
    citation: Citation | None


@dataclass(frozen=True)
class Emission:
    """One pollutant of one process, with everything that went into its pounds.

    `factor` is pounds for each `per`, and `usage` is the throughput in that unit. `entry` is
    what the reporter changed, if anything. Pounds are None while an input is missing.
    """

    key: str
    default: Factor | None
    entry: PollutantData | None
    factor: Decimal | None
    per: Unit | None
    usage: Decimal | None
    control_parts: tuple[ControlPart, ...]
    control: Decimal
    controlled_factor: Decimal | None
    factor_was_rounded: bool
    pounds: Decimal | None

    @property
    def pollutant(self) -> Pollutant:
        return POLLUTANTS[self.key]

    @property
    def has_own_factor(self) -> bool:
        return self.entry is not None and self.entry.factor is not None

    @property
    def uses_default(self) -> bool:
        return self.default is not None and not (self.entry and self.entry.departs_from_default)

    @property
    def recycled_lb(self) -> Decimal:
        return (self.entry and self.entry.recycled_lb) or ZERO

    @property
    def origin(self) -> str:
        """Where the factor comes from, in a few words."""
        if self.entry and self.has_own_factor:
            return (
                self.entry.source.label
                if self.entry.source
                else Message("Own factor, no source given")
            )
        if self.default and self.default.citation:
            return Message(self.default.citation.label) or Message("District default")
        return Message("No default")


@dataclass(frozen=True)
class ProcessResult:
    """`activity` is None where the process has none, or has one that this edition lacks."""

    reference: str
    source_number: int
    process: ProcessData
    activity: Activity | None
    unit: Unit | None
    emissions: tuple[Emission, ...]

    @property
    def title(self) -> str:
        return self.process.name or str(
            self.activity or self.process.activity or Message("No activity yet")
        )

    @property
    def rules(self) -> tuple[str, ...]:
        if self.process.rules is not None:
            return self.process.rules
        return (self.activity.rule,) if self.activity and self.activity.rule else ()

    @property
    def animal_class(self) -> AnimalClass | None:
        return self.activity.class_of(self.process.animal_class) if self.activity else None

    @property
    def chosen_class(self) -> AnimalClass | None:
        """Its class, where the activity's name does not settle it."""
        has_choice = self.activity and len(self.activity.animal_classes) > 1
        return self.animal_class if has_choice else None

    @property
    def is_worked_out(self) -> bool:
        return bool(self.activity) and all(each.pounds is not None for each in self.emissions)

    @property
    def fuel(self) -> Fuel | None:
        return (self.activity and self.activity.fuel) or self.process.fuel

    @property
    def criteria(self) -> list[Emission]:
        return [emission for emission in self.emissions if not emission.pollutant.is_toxic]

    @property
    def toxics(self) -> list[Emission]:
        return [emission for emission in self.emissions if emission.pollutant.is_toxic]

    def emission(self, key: str) -> Emission | None:
        return next((emission for emission in self.emissions if emission.key == key), None)


def calculate(
    report: ReportData, edition: Edition, known: Sequence[ProcessResult] = ()
) -> tuple[ProcessResult, ...]:
    """Takes a report whose rows are numbered, and tolerates whatever a draft may lack.

    `known` is ignored. Programs written for release 1.0 may pass it.
    """
    return tuple(
        calculate_process(source, process, edition) for source, process in report.processes()
    )


def calculate_process(source: SourceData, process: ProcessData, edition: Edition) -> ProcessResult:
    activity = edition.activity(process.activity)
    unit = process.unit or (activity.unit if activity else None)
    defaults = activity.factors if activity else {}
    entries = {entry.pollutant: entry for entry in process.pollutants}
    with localcontext(EXACT):
        emissions = tuple(
            _emission(key, entries.get(key), process, unit, activity, edition)
            for key in POLLUTANTS
            if key in defaults or key in entries
        )
    return ProcessResult(
        reference(source, process), source.number or 0, process, activity, unit, emissions
    )


def pounds_by_pollutant(results: Sequence[ProcessResult]) -> dict[str, Decimal]:
    """Totals add the rounded rows, so printed forms add up."""
    pounds: dict[str, Decimal] = {}
    for result in results:
        for emission in result.emissions:
            if emission.pounds is not None:
                pounds[emission.key] = pounds.get(emission.key, ZERO) + emission.pounds
    return {key: pounds[key] for key in POLLUTANTS if key in pounds}


def category_of(source: SourceData, edition: Edition) -> Category:
    first = edition.activity(source.processes[0].activity) if source.processes else None
    return source.category or (first.category if first else Category.OTHER)


def default_per_process_unit(
    result: ProcessResult, emission: Emission, edition: Edition
) -> Decimal | None:
    """The default factor in the unit that an own factor would have."""
    activity, default = result.activity, emission.default
    if not (activity and activity.unit and result.unit and default and default.value):
        return None
    ratio = edition.conversion(result.unit, default.per or activity.unit, activity.fuel)
    return times(default.value, ratio) if ratio else None


def _emission(
    key: str,
    entry: PollutantData | None,
    process: ProcessData,
    unit: Unit | None,
    activity: Activity | None,
    edition: Edition,
) -> Emission:
    default = activity.factors.get(key) if activity else None
    is_own = entry is not None and entry.factor is not None
    factor, per, ratio = None, unit, None
    if entry and is_own:
        factor, ratio = entry.factor, SAME_UNIT
    elif activity and default:
        factor, per = default.value, default.per or activity.unit
        ratio = edition.conversion(unit, per, activity.fuel) if unit and per else None

    parts = _control_parts(key, entry, process, activity, edition)
    control = trimmed(total(part.percent * part.control for part in parts) / HUNDRED)
    controlled = None if factor is None else factor * (ONE - control)
    rounds = not is_own and _rounds_factor(key, controlled, activity, edition)
    if controlled is not None:
        controlled = trimmed(round_to(controlled, 2) if rounds else controlled)

    usage = pounds = None
    if process.throughput is not None and ratio is not None:
        usage = trimmed(round_to(times(process.throughput, ratio), 12))
        if controlled is not None:
            pounds = round_to(times(process.throughput * controlled, ratio), POLLUTANTS[key].places)
    return Emission(
        key, default, entry, factor, per, usage, parts, control, controlled, rounds, pounds
    )


def _control_parts(
    key: str,
    entry: PollutantData | None,
    process: ProcessData,
    activity: Activity | None,
    edition: Edition,
) -> tuple[ControlPart, ...]:
    if entry and entry.factor is not None and entry.controlled:
        return ()  # The factor already includes control.
    if entry and entry.control is not None:
        return (
            ControlPart(Message("Control entered by the reporter"), HUNDRED, entry.control, None),
        )
    shares = []
    if activity and activity.is_livestock and key == "PM" and process.bmp:
        shares = [(edition.bmp, HUNDRED)]
    elif activity and activity.counts_animals and key in MANURE_POLLUTANTS:
        shares = [
            (p, process.disposal[p.key]) for p in edition.practices if p.key in process.disposal
        ]
    return tuple(ControlPart(p.name, percent, p.control, p.citation) for p, percent in shares)


def _rounds_factor(
    key: str, controlled: Decimal | None, activity: Activity | None, edition: Edition
) -> bool:
    """The 2007 guideline prints 12.8 × 0.885 as 11.33, and multiplies the herd by that."""
    return (
        edition.rounds_controlled_factors
        and bool(activity and activity.is_livestock)
        and key in ("VOC", "PM")
        and controlled is not None
        and controlled >= ONE
    )
