"""What each of a report's claims takes off its pounds and its fee."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import reduce

from aer.core.decimals import ZERO, dollars
from emissions.core.claims import Claim, claims_of
from emissions.core.report import ReportData
from forms_reports.core.statement import Statement, build_statement

# Pricing a claim works the whole report out again, so past this many they are only priced together.
MOST_PRICED = 50


@dataclass(frozen=True)
class Worth:
    """`pounds` are those taken off each pollutant. `fee` adds only the lines that have rates."""

    pounds: dict[str, Decimal]
    fee: Decimal
    is_priced: bool

    @property
    def in_dollars(self) -> str:
        if self.is_priced:
            return dollars(self.fee)
        return f"at least {dollars(self.fee)}" if self.fee > 0 else "rates not set"


@dataclass(frozen=True)
class PricedClaims:
    """Thresholds and overlaps keep `together` from being the sum of each one's worth."""

    each: list[tuple[Claim, Worth | None]]
    together: Worth | None


def priced_claims(statement: Statement) -> PricedClaims:
    """Each is priced by taking it alone out of the report, under the statement's own rates."""
    claims = claims_of(statement.report, statement.results, statement.edition)
    if not claims:
        return PricedClaims([], None)
    # Both sides are worked out now, so that a later release's arithmetic cannot show as worth.
    reported = _worked_out(statement.report, statement)

    def worth(taken_out: Sequence[Claim]) -> Worth:
        data = reduce(lambda data, claim: claim.taken_out_of(data), taken_out, statement.report)
        return _difference(_worked_out(data, statement), reported)

    each = [(c, worth([c]) if place < MOST_PRICED else None) for place, c in enumerate(claims)]
    # An own figure may replace a practice that would have taken off more. Then it claims nothing.
    each = [(c, own) for c, own in each if not own or min(own.pounds.values(), default=0) >= 0]
    return PricedClaims(each, worth([claim for claim, _ in each]) if len(each) > 1 else None)


def _worked_out(data: ReportData, under: Statement) -> Statement:
    return build_statement(data, under.year, under.edition, under.schedule)


def _difference(without: Statement, reported: Statement) -> Worth:
    more, less = _net_pounds(without), _net_pounds(reported)
    pounds = {
        key: lb - less.get(key, ZERO) for key, lb in more.items() if lb != less.get(key, ZERO)
    }
    # A missing rate matters only if the claim moves its pollutant.
    is_priced = pounds.keys().isdisjoint((*without.bill.missing, *reported.bill.missing))
    return Worth(pounds, without.bill.total - reported.bill.total, is_priced)


def _net_pounds(statement: Statement) -> dict[str, Decimal]:
    pounds = dict(statement.pounds)
    for _, emission in statement.toxic_rows:
        if emission.pounds is not None:
            pounds[emission.key] -= emission.recycled_lb
    return pounds
