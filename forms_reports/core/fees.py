"""Emission fees under South Coast AQMD Rule 301(e). A fee of None waits for a rate."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from aer.core.decimals import ZERO, round_to, total
from emissions.core.pollutants import POLLUTANTS, Pollutant
from forms_reports.core.schedules import FeeScale, Schedule

NOTHING = Decimal("0.00")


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
