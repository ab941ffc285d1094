"""What each item of a deposit pays. Whatever is in doubt is held, with the reason."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from aer.core.decimals import ZERO, dollars, total
from billing.core.choosing_bills import paid_exactly
from billing.core.memos import name_key, read_memo
from billing.deposits.allocations import in_no_deposit
from billing.deposits.duplicates import LIFE_OF_A_CHECK, EarlierItems
from billing.deposits.returns import returned_check
from billing.models import Item, Match
from emissions.models import Report
from facilities.models import Facility
from facilities.models.facility import survivor_key
from forms_reports.core.wording import day_text, joined
from forms_reports.filing.payment_warnings import bare_number
from forms_reports.filing.references import report_numbers_in
from forms_reports.models import Payment

BATCH = 200
SHORTEST_STRAY_ID = 4
# How far apart the clerk's date and the bank's may be, where little else ties the two.
SAME_TRIP_TO_THE_BANK = timedelta(days=14)
NO_EARLIER_CHECK = (
    "The bank took this money back or paid it out, but no one earlier check has this number and "
    "amount."
)


@dataclass(frozen=True)
class MatchResult:
    match: Match
    note: str
    shares: dict[int, Decimal] = field(default_factory=dict)
    keyed: Sequence[Payment] = ()
    repeat_of: Item | None = None

    @property
    def stored_shares(self) -> dict[str, str]:
        return {str(report): f"{amount:.2f}" for report, amount in self.shares.items()}


class PayableBill(NamedTuple):
    """`facility` is the survivor of any merge."""

    report: int
    facility: int
    name: str
    year: str
    starts: date
    balance: Decimal | None
    complete: bool | None

    def __str__(self) -> str:
        return f"{self.name}, {self.year}"


def held(note: str) -> MatchResult:
    return MatchResult(Match.HELD, note)


class Matcher:
    """Goes through one deposit in order, so no bill is paid twice and no entry claimed twice."""

    def __init__(self, items: Sequence[Item]) -> None:
        self.items, self.earlier = items, EarlierItems(items)
        self.bills: dict[int, PayableBill] = {}
        self.bills_of: dict[int, list[int]] = defaultdict(list)
        self.owed: dict[int, Decimal] = {}
        self.by_id: dict[str, set[int]] = defaultdict(set)
        self.by_name: dict[str, set[int]] = defaultdict(set)
        rows = Facility.objects.values_list("pk", "merged_into", "district_id", "name", "owner")
        for key, survivor, district_id, name, owner in rows.iterator(2000):
            self.by_id[bare_number(district_id)].add(survivor or key)
            for each in (name, owner):
                self.by_name[name_key(each)].add(survivor or key)
        self.by_id[""], self.by_name[""] = set(), set()

        # A lockbox gives a check one row for each bill that it pays.
        self.whole_check: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
        for item in items:
            self.whole_check[item.bare_number, item.payer] += item.amount
        self.numbers_and_amounts = {(item.bare_number, item.amount) for item in items}
        self.numbers_and_amounts |= {(key[0], whole) for key, whole in self.whole_check.items()}

        days = [item.received_on for item in items]
        window = (min(days) - LIFE_OF_A_CHECK, max(days) + LIFE_OF_A_CHECK)
        keyed = (in_no_deposit() & Payment.objects.unreversed()).filter(received_on__range=window)
        self.keyed_on: dict[int, list[Payment]] = defaultdict(list)
        self.keyed_as: dict[str, list[Payment]] = defaultdict(list)
        self.claimed: set[int] = set()
        for payment in keyed:
            self.keyed_on[payment.report_id].append(payment)
            self.keyed_as[bare_number(payment.check_number)].append(payment)

    def batches(self) -> Iterator[list[MatchResult]]:
        for start in range(0, len(self.items), BATCH):
            self._read_bills(batch := self.items[start : start + BATCH])
            yield [self._find(item) for item in batch]

    def findings(self) -> list[MatchResult]:
        return [finding for batch in self.batches() for finding in batch]

    def _read_bills(self, items: Sequence[Item]) -> None:
        named = [key for item in items for key in report_numbers_in(item.reference)]
        rows = Report.objects.filter(pk__in=named).values_list("pk", survivor_key(), "year")
        self.farm_and_year = {key: (facility, year) for key, facility, year in rows}
        facilities = {facility for facility, _ in self.farm_and_year.values()}
        facilities.update(*(self._with_id(item) | self._hinted(item) for item in items))
        entries = Facility.objects.with_duplicates(facilities - self.bills_of.keys())
        reports = Report.objects.counted().filter(facility__in=entries).order_by("year__starts")
        columns = ("facility__name", "year", "year__starts", "filing__balance", "filing__complete")
        for bill in map(PayableBill._make, reports.values_list("pk", survivor_key(), *columns)):
            self.bills[bill.report] = bill
            self.bills_of[bill.facility].append(bill.report)
            self.owed[bill.report] = max(bill.balance or ZERO, ZERO)

    def _named(self, item: Item) -> list[int]:
        """The reference of a report that a merge set aside leads to the one that counts."""
        found = (self.farm_and_year.get(key) for key in report_numbers_in(item.reference))
        return [
            key
            for facility, year in dict.fromkeys(filter(None, found))
            for key in self.bills_of[facility]
            if self.bills[key].year == year
        ]

    def _with_id(self, item: Item) -> set[int]:
        """A sold farm's ID is both the seller's and the buyer's."""
        in_column = self.by_id.get(bare_number(item.district_id))
        return in_column or self._with_ids(read_memo(item.reference).ids)

    def _with_ids(self, texts: list[str]) -> set[int]:
        return {key for text in texts for key in self.by_id.get(bare_number(text), ())}

    def _hinted(self, item: Item) -> set[int]:
        """By a name, or a number among other words. Only an exact amount bears these out."""
        memo = read_memo(item.reference)
        names = (self.by_name.get(name_key(name), ()) for name in (memo.words, item.payer))
        long_numbers = [number for number in memo.numbers if len(number) >= SHORTEST_STRAY_ID]
        return self._with_ids(long_numbers).union(*names)

    def _find(self, item: Item) -> MatchResult:
        if first := self.earlier.claim_repeat(item):
            return MatchResult(Match.REPEAT, f"Already imported as {first}.", repeat_of=first)
        twin = self.earlier.lookalike(item)
        self.earlier.add(item)
        if item.warning:
            return held(item.warning)
        if twin:
            return held(f"It looks like {twin}, received on {day_text(twin.received_on)}.")
        if item.amount < 0:
            if check := returned_check(item):
                return MatchResult(Match.RETURN, f"Takes back {check}.")
            return held(NO_EARLIER_CHECK)
        named = self._named(item)
        of_named, with_id = {self.bills[key].facility for key in named}, self._with_id(item)
        facilities = of_named or with_id or self._hinted(item)
        reports = [key for facility in sorted(facilities) for key in self.bills_of[facility]]
        if keyed := self._keyed(item, reports):
            return keyed
        if named and with_id and not of_named & with_id:
            return held(f"The reference is for {self.bills[named[0]]}, but the ID is another's.")
        if (named or with_id) and (rival := self._rival(item, facilities)):
            by = f"reference is for {self.bills[named[0]]}" if named else "ID is one facility's"
            return held(f"The {by}, but the name and the amount are those of {rival}.")
        if named:
            return self._by_reference(item, named, reports)
        if facilities:
            return self._by_facility(item, reports, bool(with_id), is_one=len(facilities) == 1)
        if re.search(r"\bAER[\W\d]", item.reference, re.IGNORECASE):
            return held("No report has this reference. It may be mistyped.")
        if item.district_id:
            return held("No facility has this ID.")
        return held("It has no reference or facility ID.")

    def _rival(self, item: Item, facilities: set[int]) -> PayableBill | None:
        """A bill of another facility, which the row names and would pay exactly."""
        if (hinted := self._hinted(item)) & facilities:
            return None
        owed = {key: self.owed[key] for farm in sorted(hinted) for key in self.bills_of[farm]}
        exact = [key for key, balance in owed.items() if balance == item.amount]
        return next((self.bills[key] for key in exact or paid_exactly(item.amount, owed)), None)

    def _keyed(self, item: Item, reports: list[int]) -> MatchResult | None:
        """A clerk may have keyed it in whole, in parts, without its number, or wrongly."""

        def is_near(payment: Payment) -> bool:
            return abs(payment.received_on - item.received_on) <= SAME_TRIP_TO_THE_BANK

        numbered = self.keyed_as.get(item.bare_number, []) if item.bare_number else []
        numbered = [each for each in numbered if each.pk not in self.claimed]
        own = [each for each in numbered if each.report_id in reports]
        near = list(filter(is_near, numbered))
        alike = [each for each in near if each.amount == item.amount]
        choices = [*([each] for each in own), own, near if own or not reports else []]
        if not reports and len(alike) == 1:
            choices.append(alike)
        unnumbered = [
            each
            for key in reports
            for each in self.keyed_on.get(key, ())
            if each.pk not in self.claimed and each.amount == item.amount and is_near(each)
        ]
        choices += [
            [each]
            for each in unnumbered
            if not (item.bare_number and bare_number(each.check_number))
            and (each.received_on == item.received_on or self.owed[each.report_id] < item.amount)
        ]
        for payments in choices:
            if total(each.amount for each in payments) == item.amount:
                self.claimed.update(each.pk for each in payments)
                note = f"A clerk recorded it as received on {day_text(payments[0].received_on)}."
                return MatchResult(Match.KEYED, note, keyed=payments)
        if own:
            return held(f"A clerk keyed in this check's number with {dollars(own[0].amount)}.")
        if alike or self.whole_check[item.bare_number, item.payer] in [p.amount for p in near]:
            return held("A clerk keyed in this number and amount, perhaps for another facility.")
        if any(not (item.bare_number and each.check_number) for each in unnumbered):
            return held("A clerk keyed in this amount for the facility at about this time.")
        entries = (each for key in reports for each in self.keyed_on.get(key, ()) if is_near(each))
        if other := self._under_another_number(item, entries):
            return held(
                f"A clerk keyed in this amount for the facility as check {other.check_number}, "
                f"received on {day_text(other.received_on)}. That number may be mistyped."
            )
        return None

    def _under_another_number(self, item: Item, entries: Iterable[Payment]) -> Payment | None:
        """Whole or in parts. An entry that another row of the file bears out is another check."""
        checks = defaultdict(list)
        for payment in entries:
            if payment.pk not in self.claimed and (number := bare_number(payment.check_number)):
                checks[number].append(payment)
        whole = self.whole_check[item.bare_number, item.payer] if item.bare_number else item.amount
        for number, parts in checks.items():
            amounts = {total(each.amount for each in parts), *(each.amount for each in parts)}
            if any(
                amount in amounts and (number, amount) not in self.numbers_and_amounts
                for amount in (item.amount, whole)
            ):
                return parts[0]
        return None

    def _by_reference(self, item: Item, named: list[int], reports: list[int]) -> MatchResult:
        owed = total(self.owed[key] for key in named)
        if len(named) == 1 and (item.amount <= owed or not self.bills[named[0]].complete):
            return self._pays(item, {named[0]: item.amount}, "reference")
        for keys in (named, reports):
            shares = paid_exactly(item.amount, {key: self.owed[key] for key in keys})
            if shares and all(key in shares for key in named if self.owed[key]) and owed:
                return self._pays(item, shares, "reference and amount")
        bills = joined((str(self.bills[key]) for key in named), "; ")
        return held(f"It names {bills}, with {dollars(owed)} left to pay.")

    def _by_facility(
        self, item: Item, reports: list[int], by_id: bool, is_one: bool
    ) -> MatchResult:
        owed = {key: self.owed[key] for key in reports if self.owed[key]}
        years, by = read_memo(item.reference).years, "ID" if by_id else "name or memo"
        of_year = [key for key in reports if self.bills[key].year in years]
        if shares := paid_exactly(item.amount, {key: self.owed[key] for key in of_year}):
            return self._pays(item, shares, f"year, amount and {by}")
        meant = of_year or list(owed)
        only = meant[0] if by_id and is_one and len(meant) == 1 else None
        if only and item.amount < self.owed[only]:
            return self._pays(item, {only: item.amount}, "ID and year" if of_year else "ID")
        if shares := paid_exactly(item.amount, owed):
            return self._pays(item, shares, "ID and amount" if by_id else f"amount and {by}")
        if only and of_year and not self.bills[only].complete and owed.keys() <= {only}:
            return self._pays(item, {only: item.amount}, "ID and year")
        bills = joined((f"{self.bills[key]}: {dollars(owed[key])}" for key in list(owed)[:5]), "; ")
        if bills:
            return held(f"The amount does not tell which bill it pays. Unpaid: {bills}.")
        return held("The facility has nothing left to pay.")

    def _pays(self, item: Item, shares: dict[int, Decimal], by: str) -> MatchResult:
        for bill in (self.bills[key] for key in shares):
            if item.received_on < bill.starts:
                return held(f"It is for {bill}, but is dated before that year began.")
        parts = []
        for key, amount in shares.items():
            self.owed[key] = left = max(self.owed[key] - amount, ZERO)
            share = f" ({dollars(amount)})" if len(shares) > 1 else ""
            parts.append(f"{self.bills[key]}{share}{f', leaving {dollars(left)}' if left else ''}")
        return MatchResult(Match.PAYS, f"By {by}: {joined(parts, '; ')}.", shares)
