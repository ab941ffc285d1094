"""One class at one farm, over its pens and through the year."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import pairwise

from aer.core.decimals import MAX_QUANTITY, ZERO, figure
from aer.core.messages import Message, joined
from emissions.core.averages import days_in
from emissions.core.report import MAX_FLOCKS, FlockData
from herds.core.averaging import Count, added, by_days, mean_of, of_flocks, of_months, year_of
from herds.core.facets import Statistic
from herds.core.headings import Meaning
from herds.core.remarks import MISSING_MONTHS, MONTHS, NO_MONTH, REPEATED, listed
from herds.core.repeats import Fact, FarmRemarks, one_count
from herds.core.summaries import TOLERANCE, relation

_IN_BATCHES = (Meaning.LAYERS, Meaning.BROILERS, Meaning.BIRDS, Meaning.SWINE)

_OF_THE_MONTHS = {
    "sum": Message("Sum of the months"),
    "mean": Message("Mean of the months"),
    "maximum": Message("Maximum of the months"),
    "minimum": Message("Minimum of the months"),
    "": Message("Summary of the months"),
}


def over_pens(facts: Sequence[Fact], year: str | None, farm: FarmRemarks) -> Count:
    if len(facts) == 1 and not (facts[0].entry.is_flock or facts[0].entry.facets.month):
        return facts[0].as_count
    if _are_flocks(facts):
        return _of_flocks(facts, year, farm)
    by_pen = defaultdict(list)
    for fact in facts:
        facets = fact.entry.facets
        by_pen[facets.pen or (facets.flock if facets.is_timed else "")].append(fact)
    outside = by_pen.pop("", [])
    if not by_pen:
        return _through_the_year(outside, farm)
    if len({(fact.entry.start, fact.entry.end) for fact in facts}) > 1 and len(by_pen) > 1:
        farm.remarks.problems.append(
            Message(
                "{farm}: its pens are counted over different dates. Give each pen's "
                'average for the year, or head the dates "Date in" and "Date out" to weigh '
                "each by its days.",
                farm=farm.who,
            )
        )
    pens = [(pen, _through_the_year(group, farm)) for pen, group in by_pen.items()]
    whole = together(pens, year, farm)
    if outside:
        rest = _through_the_year(outside, farm)
        if abs(rest.value - whole.value) <= TOLERANCE and len(pens) > 1:
            for fact in outside:
                fact.leave_out(Message("Sum of the pens"))
        elif rest.value:
            in_pens = next(fact for fact in facts if fact not in outside)
            both = [replace(in_pens, count=whole.value), replace(outside[0], count=rest.value)]
            return one_count(both, farm)
    return whole


def together(parts: list[tuple[str, Count]], year: str | None, farm: FarmRemarks) -> Count:
    """Adds pens, or parts of a class. One that lacks a month was empty, or was not counted."""
    months = {month for _, count in parts for month in count.months or ()}
    short = [name for name, count in parts if count.months and count.months.keys() != months]
    if short:
        answer = farm.remarks.ask(
            MISSING_MONTHS,
            Message(
                "{farm}: {short} lacks months that are counted elsewhere on the farm. Say "
                "whether there were no animals then, or each is to be averaged over its "
                "own months.",
                farm=farm.who,
                short=short[0],
            ),
            Meaning.ZERO,
            Meaning.AVERAGE,
        )
        if answer is Meaning.ZERO:
            empty = dict.fromkeys(months, ZERO)
            parts = [(n, of_months({**empty, **c.months}) if c.months else c) for n, c in parts]
    return added(parts, year)


def _through_the_year(facts: Sequence[Fact], farm: FarmRemarks) -> Count:
    by_month, by_quarter, undated = defaultdict(list), defaultdict(list), []
    for fact in facts:
        facets = fact.entry.facets
        if facets.month:
            by_month[facets.month].append(fact)
        elif facets.quarter:
            by_quarter[facets.quarter].append(fact)
        else:
            undated.append(fact)
    if not (by_month or by_quarter):
        return one_count(undated, farm)
    is_weekly = _are_weekly(facts) and not farm.remarks.has_answer(REPEATED)
    months = {
        month: mean_of([fact.count for fact in group], "").value
        if is_weekly
        else one_count(group, farm).value
        for month, group in by_month.items()
    }
    if months:
        for quarter, group in by_quarter.items():
            within = [count for month, count in months.items() if (month + 2) // 3 == quarter]
            _check_summaries(group, within, farm, is_complete=len(within) == 3)
        count, values = of_months(months), list(months.values())
    else:
        values = [one_count(by_quarter[quarter], farm).value for quarter in sorted(by_quarter)]
        count = mean_of(values, "quarters")
    if len(values) == 1 and undated:
        return one_count([next(fact for fact in facts if fact not in undated), *undated], farm)
    _check_summaries(undated, values, farm, is_complete=len(values) == (12 if months else 4))
    return count


def _are_weekly(facts: Sequence[Fact]) -> bool:
    """Cattle that are counted every week or two. Birds and swine may well be delivered so."""
    days = sorted(fact.entry.facets.day for fact in facts if fact.entry.facets.day)
    gaps = {(later - earlier).days for earlier, later in pairwise(days)}
    is_regular = len(facts) == len(days) > 2 and gaps <= {7, 14}
    meaning = facts[0].slot.meaning
    return is_regular and not (meaning in _IN_BATCHES or meaning.is_added)


def _check_summaries(
    facts: Sequence[Fact], values: list[Decimal], farm: FarmRemarks, *, is_complete: bool
) -> None:
    """A figure for the whole stretch, beside those for its months, must agree with them."""
    for fact in facts:
        found, entry = relation(fact.count, values), fact.entry
        fact.leave_out(_OF_THE_MONTHS[found])
        if found in ("sum", "mean") or (found and is_complete):
            continue
        mean = figure(mean_of(values, "").value) if values else Message("nothing")
        said = joined(" ", [figure(fact.count), fact.slot.meaning.label.lower()])
        if is_complete and entry.facets.statistic is Statistic.AVERAGE:
            farm.tell(
                Message(
                    "The file's average is {said}, but its months give {mean}, which was used.",
                    said=said,
                    mean=mean,
                )
            )
        else:
            farm.remarks.ask(
                NO_MONTH,
                Message(
                    "{place}: {said} have no month, and the months give {mean}. Correct it, or "
                    "leave such counts out.",
                    place=entry.table.place(entry.row, entry.column_of(fact.slot)),
                    said=said,
                    mean=mean,
                ),
                Meaning.IGNORE,
            )


def _are_flocks(facts: Sequence[Fact]) -> bool:
    """Dated rows of any but cattle are flocks too, where the farm stands empty between them."""
    entries = [fact.entry for fact in facts]
    if any(entry.is_flock for entry in entries):
        return True
    periods = sorted((e.start, e.end) for e in entries if e.start and e.end)
    meaning = facts[0].slot.meaning
    if not (meaning in _IN_BATCHES or meaning.is_added) or len(periods) < len(entries):
        return False
    has_gap = any((later[0] - earlier[1]).days > 1 for earlier, later in pairwise(periods))
    return has_gap or (len(set(periods)) > 1 and all(entry.facets.pen for entry in entries))


def _of_flocks(facts: Sequence[Fact], year: str | None, farm: FarmRemarks) -> Count:
    same = defaultdict(list)
    for fact in facts:
        entry = fact.entry
        if entry.start or entry.days is not None:
            name = ", ".join(filter(None, (entry.facets.pen, entry.facets.flock)))
            same[name, entry.start, entry.end, entry.days].append(fact)
    heads = {key: one_count(group, farm).value for key, group in same.items()}
    for fact in facts:
        if not (fact.entry.start or fact.entry.days is not None):
            fact.leave_out(Message("Summary of the flocks"))
            if fact.count and relation(fact.count, list(heads.values())) != "sum":
                farm.remarks.problems.append(
                    Message("{place}: give the date it was placed.", place=fact.entry.place)
                )
    dated = [(key, head) for key, head in heads.items() if key[1]]
    if not year or len(dated) < len(heads):
        spans = [(head, days or _days(start, end)) for (_, start, end, days), head in heads.items()]
        return by_days(spans, days_in(year_of(year)) if year else 365)
    if still_there := [name or Message("A flock") for (name, _, end, _), _ in dated if not end]:
        farm.tell(
            Message(
                "{still_there} has no removal date, and counts to the year's end.",
                still_there=listed(still_there[:3]),
            )
        )
    flocks = [
        FlockData(name=name[:60], head=min(head, MAX_QUANTITY), placed=start, removed=end)
        for (name, start, end, _), head in dated
        if start
    ]
    count = of_flocks(flocks, year)
    return count if len(flocks) <= MAX_FLOCKS else Count(count.value, count.working)


def _days(start: date | None, end: date | None) -> int:
    return (end - start).days if start and end else 0


def missing_months(count: Count) -> str:
    names = [MONTHS[n] for n in range(1, 13) if n not in (count.months or ())]
    return listed(names) if names and len(count.months or ()) > 1 else ""
