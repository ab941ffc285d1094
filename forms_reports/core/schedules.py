"""A year's fee rates. None is a rate that is not known, which is never the same as zero."""

from decimal import Decimal
from functools import cache
from itertools import pairwise
from typing import Self

from pydantic import NonNegativeInt, PositiveInt, field_validator, model_validator

from aer.core.assets import ASSETS_DIR, read_fixture
from aer.core.documents import Citation, Document, FormatOne, Money, Quantity, Share, Standing, Text
from emissions.core.pollutants import BILLED_CRITERIA, TOXICS


class Tier(Document):
    up_to_tons: Quantity | None = None
    rate: Quantity | None = None


class FeeScale(Document):
    threshold_tons: Quantity | None = None
    free_tons: Quantity | None = None
    tiers: tuple[Tier, ...] = ()
    citation: Citation | None = None

    @model_validator(mode="after")
    def _tiers_rise(self) -> Self:
        limits = [tier.up_to_tons for tier in self.tiers]
        for lower, upper in pairwise(limits):
            if lower is None or (upper is not None and upper <= lower):
                raise ValueError(
                    "each tier must end above the one before, and only the last is open"
                )
        if any(tons is not None and tons % 1 for tons in (self.free_tons, *limits)):
            raise ValueError("free tons and tier limits are whole tons")
        return self


class ToxicRate(Document):
    rate: Quantity | None = None
    potency: Quantity | None = None
    threshold_lb: Quantity | None = None
    citation: Citation | None = None

    @model_validator(mode="after")
    def _has_one_basis(self) -> Self:
        if self.rate is not None and self.potency is not None:
            raise ValueError("give a rate or a potency, not both")
        return self


class LateStep(Document):
    from_day: PositiveInt
    share: Share


class Surcharges(Document):
    late: tuple[LateStep, ...]
    amendment_days: NonNegativeInt
    amendment_paid_share: Share
    amendment_share: Share
    late_amendment_share: Share
    citation: Citation


class Thresholds(Document):
    tons: dict[str, Quantity]
    citation: Citation


class UsualTiers(Document):
    free_tons: dict[str, Quantity]
    limits: tuple[Quantity, ...]
    citation: Citation


class Rule301(Document):
    thresholds: Thresholds
    tiers: UsualTiers
    surcharges: Surcharges


RULE_301 = Rule301.checked(read_fixture("fees/rule-301.yaml"))


class Schedule(Document):
    """A rate with no citation of its own has the schedule's source and standing."""

    format: FormatOne
    name: Text = "Unnamed schedule"
    standing: Standing = Standing.PROVISIONAL
    source: Text = ""
    criteria: dict[str, FeeScale | None] = {}
    toxics: dict[str, ToxicRate | None] = {}
    toxics_base_fee: Money | None = None
    toxics_device_fee: Money | None = None
    toxics_potency_rate: Quantity | None = None
    surcharges: Surcharges = RULE_301.surcharges

    @field_validator("criteria")
    @classmethod
    def _bills_criteria(cls, scales: dict[str, FeeScale]) -> dict[str, FeeScale]:
        _require_keys(set(scales), BILLED_CRITERIA, "criteria pollutant with a fee")
        return scales

    @field_validator("toxics")
    @classmethod
    def _bills_toxics(cls, rates: dict[str, ToxicRate]) -> dict[str, ToxicRate]:
        _require_keys(set(rates), tuple(TOXICS), "toxic")
        return rates

    @property
    def citation(self) -> Citation:
        return Citation(source=self.source or self.name, standing=self.standing)

    @property
    def is_illustrative(self) -> bool:
        return self.standing is Standing.ILLUSTRATIVE

    def scale(self, pollutant: str) -> FeeScale:
        return self.criteria.get(pollutant) or FeeScale()

    def toxic_rate(self, pollutant: str) -> ToxicRate:
        return self.toxics.get(pollutant) or ToxicRate()

    def threshold_tons(self, pollutant: str) -> Decimal:
        own = self.scale(pollutant).threshold_tons
        return RULE_301.thresholds.tons[pollutant] if own is None else own


NO_RATES = Schedule(format=1, name="No rates have been set")


@cache
def shipped_schedule(year: str) -> Schedule | None:
    name = f"fees/{year}.yaml"
    return (
        Schedule.checked(read_fixture(name)) if (ASSETS_DIR / "fixtures" / name).exists() else None
    )


@cache
def illustrative_schedule() -> Schedule:
    return Schedule.read((ASSETS_DIR / "fixtures/fees/illustrative.json").read_bytes())


def _require_keys(keys: set[str], known: tuple[str, ...], kind: str) -> None:
    if unknown := sorted(keys.difference(known)):
        raise ValueError(f"{unknown[0]!r} is not a {kind}; use one of {', '.join(known)}")
