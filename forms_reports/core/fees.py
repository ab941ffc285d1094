"""The second step of a statement: from pounds to fees, under South Coast AQMD Rule 301(e).

A fee of None waits for a rate.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal, localcontext

from aer.core.decimals import EXACT, ZERO, round_to, total
from emissions.core.pollutants import BILLED_CRITERIA, POLLUTANTS, Pollutant
from forms_reports.core.pounds import Billable
from forms_reports.core.schedules import FeeScale, Schedule

NOTHING = Decimal("0.00")
# The line that holds the base and device fees. Every other line goes by its pollutant.
FLAT_LINE = "flat"


@dataclass(frozen=True)
class TierCharge:
    """Tons `first_ton` to `last_ton`, both included, at one rate."""

    first_ton: int
    last_ton: int
    rate: Decimal | None

    @property
    def tons(self) -> int:
        return self.last_ton - self.first_ton + 1

    @property
    def amount(self) -> Decimal | None:
        return None if self.rate is None else self.tons * self.rate


@dataclass(frozen=True)
class CriteriaFee:
    """A pollutant's row on Form S."""

    key: str
    permitted_tons: Decimal
    non_permitted_tons: Decimal
    threshold_tons: Decimal
    billable_tons: int
    charges: tuple[TierCharge, ...]
    fee: Decimal | None

    @property
    def pollutant(self) -> Pollutant:
        return POLLUTANTS[self.key]

    @property
    def tons(self) -> Decimal:
        return self.permitted_tons + self.non_permitted_tons


@dataclass(frozen=True)
class ToxicFee:
    """A substance's row on Form TACS. With a `potency`, it falls under the three-part fee."""

    key: str
    gross_lb: Decimal
    credit_lb: Decimal
    net_lb: Decimal
    whole_lb: int
    threshold_lb: Decimal | None
    rate: Decimal | None
    potency: Decimal | None
    billed: bool
    fee: Decimal | None

    @property
    def pollutant(self) -> Pollutant:
        return POLLUTANTS[self.key]


@dataclass(frozen=True)
class FlatToxicFees:
    """The facility and device parts of the three-part fee, and what brings them on."""

    substances: tuple[str, ...]
    source_numbers: tuple[int, ...]
    base_fee: Decimal | None
    device_rate: Decimal | None

    @property
    def device_fees(self) -> Decimal | None:
        return None if self.device_rate is None else self.device_rate * len(self.source_numbers)


@dataclass(frozen=True)
class Fees:
    """Lines 1 to 3 of Form S. While rates are `missing`, the sums add the lines that have one."""

    schedule: Schedule
    criteria_fees: tuple[CriteriaFee, ...]
    toxic_fees: tuple[ToxicFee, ...]
    flat_toxic_fees: FlatToxicFees | None

    @property
    def lines(self) -> dict[str, Decimal]:
        """Those that come to something."""
        lines = {line.key: line.fee for line in self._by_pollutant}
        if flat := self.flat_toxic_fees:
            lines[FLAT_LINE] = known_total([flat.base_fee, flat.device_fees])
        return {key: fee for key, fee in lines.items() if fee}

    @property
    def criteria(self) -> Decimal:
        return known_total(line.fee for line in self.criteria_fees)

    @property
    def total(self) -> Decimal:
        return known_total(self.lines.values())

    @property
    def missing(self) -> tuple[str, ...]:
        keys = [line.key for line in self._by_pollutant if line.fee is None]
        if (flat := self.flat_toxic_fees) and None in (flat.base_fee, flat.device_rate):
            keys += flat.substances
        return tuple(dict.fromkeys(keys))

    @property
    def _by_pollutant(self) -> tuple[CriteriaFee | ToxicFee, ...]:
        return (*self.criteria_fees, *self.toxic_fees)


def price(billable: Billable, schedule: Schedule) -> Fees:
    permitted, non_permitted = billable.permitted_tons, billable.non_permitted_tons
    with localcontext(EXACT):
        criteria = tuple(
            criteria_fee(
                key, permitted.get(key, NOTHING), non_permitted.get(key, NOTHING), schedule
            )
            for key in BILLED_CRITERIA
        )
        toxics = tuple(
            toxic_fee(key, pounds.gross, pounds.recycled, schedule)
            for key, pounds in billable.toxics.items()
        )
    return Fees(schedule, criteria, toxics, _flat_toxic_fees(toxics, billable, schedule))


def billable_tons(tons: Decimal, threshold: Decimal) -> int:
    """The threshold is tested before rounding: 3.74 tons bills as 0, not 4."""
    return int(round_to(tons, 0)) if tons >= threshold else 0


def criteria_fee(
    key: str, permitted: Decimal, non_permitted: Decimal, schedule: Schedule
) -> CriteriaFee:
    threshold = schedule.threshold_tons(key)
    tons = billable_tons(permitted + non_permitted, threshold)
    charges = tuple(_tier_charges(tons, schedule.scale(key)))
    amounts = [charge.amount for charge in charges]
    fee = None if None in amounts else known_total(amounts)
    return CriteriaFee(key, permitted, non_permitted, threshold, tons, charges, fee)


def toxic_fee(key: str, gross: Decimal, credit: Decimal, schedule: Schedule) -> ToxicFee:
    terms = schedule.toxic_rate(key)
    net = max(gross - credit, ZERO)
    whole = round_to(net, 0)
    if terms.potency is None:
        measured, units, rate = whole, whole, terms.rate
    else:
        measured, units, rate = net, net * terms.potency, schedule.toxics_potency_rate
    billed = measured > 0 and measured >= (terms.threshold_lb or ZERO)
    fee: Decimal | None = NOTHING
    if billed and units:
        fee = None if rate is None else round_to(units * rate, 2)
    return ToxicFee(
        key, gross, credit, net, int(whole), terms.threshold_lb, rate, terms.potency, billed, fee
    )


def known_total(amounts: Iterable[Decimal | None]) -> Decimal:
    """The sum of the lines that have rates, to the cent."""
    return round_to(total(amount for amount in amounts if amount is not None), 2)


def _flat_toxic_fees(
    toxics: tuple[ToxicFee, ...], billable: Billable, schedule: Schedule
) -> FlatToxicFees | None:
    substances = tuple(line.key for line in toxics if line.billed and line.potency is not None)
    if not substances:
        return None
    sources = {source for key in substances for source in billable.toxics[key].sources}
    return FlatToxicFees(
        substances, tuple(sorted(sources)), schedule.toxics_base_fee, schedule.toxics_device_fee
    )


def _tier_charges(tons: int, scale: FeeScale) -> Iterator[TierCharge]:
    """Tons that the schedule does not reach, or cannot tell from free ones, have no rate."""
    charged = 0
    if scale.free_tons is not None:
        charged = int(scale.free_tons)
        for tier in scale.tiers:
            last = tons if tier.up_to_tons is None else min(tons, int(tier.up_to_tons))
            if last > charged:
                yield TierCharge(charged + 1, last, tier.rate)
                charged = last
    if tons > charged:
        yield TierCharge(charged + 1, tons, None)
