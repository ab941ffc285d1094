"""The one step that combines a farm's entries into its counts, whatever shape they came in.

Only head counts are taken, and summaries are set aside. Then each class is averaged through the
year, and its pens and parts are added. Whatever that cannot account for is asked about.
"""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from aer.core.decimals import figure, total
from aer.core.messages import Message
from herds.core.averaging import Count
from herds.core.entries import Entry, taken_loosely
from herds.core.facets import NO_FACETS, Facets, Statistic
from herds.core.headings import Meaning, animal_meanings, is_animals, is_total_of_cows, read_animals
from herds.core.labels import ask_about_class
from herds.core.remarks import listed, quoted
from herds.core.repeats import Fact, FarmRemarks
from herds.core.series import over_pens, together
from herds.core.slots import Slot, parts_of
from herds.core.summaries import TOLERANCE, Candidate, Verdict, find_summaries, relation
from herds.core.words import is_collective, words_of

_BIRDS = (Meaning.LAYERS, Meaning.BROILERS, Meaning.BIRDS)
_OF_NO_CLASS = (Meaning.POPULATION, Meaning.ROW_TOTAL)
_OF_NO_CLEAR_AGE = {"old", "older", "weaned", "large"}


def combine(entries: Sequence[Entry], year: str | None, farm: FarmRemarks) -> dict[Meaning, Count]:
    facts = [
        Fact(entry, slot, count)
        for entry in entries
        for slot, count in entry.counts.items()
        if count is not None
    ]
    totals: list[Fact] = []
    if any(entry.facets is not NO_FACETS for entry in entries):
        facts, totals = _without_totals(_head_counts(facts, farm), farm)
        facts = _without_summary_pens(facts, farm)
    by_slot = defaultdict(list)
    for fact in facts:
        by_slot[fact.slot].append(fact)
    unclassed = [by_slot.pop(slot) for slot in list(by_slot) if slot.meaning in _OF_NO_CLASS]
    counts = {slot: over_pens(group, year, farm) for slot, group in by_slot.items()}
    if any(slot.part or slot.loose or slot.meaning is Meaning.BIRDS for slot in counts):
        _drop_wholes(counts, by_slot, farm)
    counted = [fact for slot in counts for fact in by_slot[slot]]
    for fact in totals:
        _check_total(fact, counted, counts, farm)
    for group in unclassed:
        _ask_about_unclassed(group, counted, counts, farm)
    _warn_of_dry_cows_twice(counts, by_slot, farm)
    classes = defaultdict(list)
    for slot, count in counts.items():
        if slot.part or slot.loose:
            _say_how_it_was_taken(by_slot[slot][0], count, farm)
        if is_animals(slot.meaning):
            classes[slot.meaning].append(slot)
    return {
        meaning: counts[slots[0]]
        if len(slots) == 1
        else together([(_wording(by_slot[s][0]), counts[s]) for s in slots], year, farm)
        for meaning, slots in classes.items()
    }


def _warn_of_dry_cows_twice(
    counts: dict[Slot, Count], facts: dict[Slot, list[Fact]], farm: FarmRemarks
) -> None:
    """Where the user has said that "Total cows" are milking cows."""
    for slot in counts:
        if slot.meaning is not Meaning.MILKING_COWS or slot.called:
            continue
        first = facts[slot][0]
        has_dry = any(n.value for each, n in counts.items() if each.meaning is Meaning.DRY_COWS)
        is_whole = is_total_of_cows(slot.part) and not first.entry.column_of(slot).holds_dry_cows
        if has_dry and is_whole:
            farm.tell(
                Message(
                    "{wording} was taken as milking cows, as answered. If it includes the dry "
                    "cows, they are counted twice.",
                    wording=quoted(slot.part),
                )
            )


def _wording(fact: Fact) -> str:
    return fact.entry.wording_of(fact.slot)


def _is_head(fact: Fact) -> bool:
    facets = fact.entry.facets
    return facets.is_head or (facets.statistic is Statistic.PLACED and fact.entry.is_flock)


def _are_related(first: Slot, second: Slot) -> bool:
    if first.meaning in _OF_NO_CLASS:
        return not first.part or first.meaning is Meaning.ROW_TOTAL
    return first.meaning is second.meaning or second.is_within(first)


def _head_counts(facts: list[Fact], farm: FarmRemarks) -> list[Fact]:
    """A maximum, a sale or a weight is set aside where the same animals have a head count."""
    kept = [fact for fact in facts if _is_head(fact)]
    places = defaultdict(set)
    for fact in kept if len(kept) < len(facts) else ():
        places[fact.slot].add(fact.entry.facets.pen)
    for fact in [fact for fact in facts if not _is_head(fact)]:
        facets = fact.entry.facets
        assert facets.statistic
        pens = {pen for slot in places if _are_related(fact.slot, slot) for pen in places[slot]}
        is_covered = bool(pens) and (not facets.pen or not pens.isdisjoint(("", facets.pen)))
        if facets.statistic is Statistic.UNKNOWN:
            is_covered = _sums_up_others(fact, kept)
        is_harmless = not fact.count or fact.slot.meaning is Meaning.OTHER_ANIMALS
        answer = None
        if not (is_covered or is_harmless) or farm.remarks.has_answer(facets.wording):
            answer = _ask_about_statistic(fact, farm)
        if answer is Meaning.HEAD:
            kept.append(fact)
            farm.tell(
                Message(
                    "Figures marked {wording} were taken as head counts.",
                    wording=quoted(facets.wording),
                )
            )
        else:
            fact.leave_out(Message("Not a head count: {wording}", wording=facets.wording))
            farm.remarks.notes.append(
                Message("Figures marked {wording} are not counted.", wording=quoted(facets.wording))
            )
    return kept


def _ask_about_statistic(fact: Fact, farm: FarmRemarks) -> Meaning | None:
    entry, facets = fact.entry, fact.entry.facets
    assert facets.statistic
    return farm.remarks.ask(
        facets.wording,
        Message(
            "{place}: {wording} marks this as {statistic}. The report needs the year's "
            "average head count. Give that, or say what to do with such figures.",
            place=entry.table.place(entry.row, entry.column_of(fact.slot)),
            wording=quoted(facets.wording),
            statistic=facets.statistic.label,
        ),
        Meaning.IGNORE,
        Meaning.HEAD,
    )


def _sums_up_others(fact: Fact, kept: list[Fact]) -> bool:
    """A misspelled month may well equal the largest of the rest, but not their sum."""
    pen = fact.entry.facets.pen
    others = [f for f in kept if f.slot == fact.slot and pen in ("", f.entry.facets.pen)]
    found = relation(fact.count, [other.count for other in others])
    months = {other.entry.facets.month for other in others}
    return found == "sum" or (bool(found) and len(months) in (1, 12))


def _is_total(fact: Fact) -> bool:
    return fact.entry.facets.statistic is Statistic.TOTAL or fact.slot.meaning is Meaning.ROW_TOTAL


def _without_totals(facts: list[Fact], farm: FarmRemarks) -> tuple[list[Fact], list[Fact]]:
    """A total is only checked, unless it is all that the farm has of its class."""
    kept = [fact for fact in facts if not _is_total(fact)]
    if len(kept) == len(facts):
        return facts, []
    counted, totals = {fact.slot for fact in kept if fact.count}, []
    for fact in filter(_is_total, facts):
        table = fact.entry.table
        if any(
            _are_related(fact.slot, slot) or slot.called is fact.slot.meaning for slot in counted
        ):
            totals.append(fact)
        elif fact.slot.meaning in _OF_NO_CLASS:
            kept.append(fact)
        elif fact.count and not fact.entry.facets.is_timed and table.has_months:
            if _ask_about_statistic(fact, farm) is Meaning.HEAD:
                kept.append(fact)
        else:
            kept = [other for other in kept if other.slot != fact.slot or other.count] + [fact]
    return kept, totals


def _check_total(
    stated: Fact, counted: list[Fact], counts: dict[Slot, Count], farm: FarmRemarks
) -> None:
    stated.leave_out(Message("Total"))
    slot, own = stated.slot, stated.entry.facets
    within = [
        fact
        for fact in counted
        if own.pen in ("", fact.entry.facets.pen) and own.month in (None, fact.entry.facets.month)
    ]
    groups = [
        {s for s in counts if s == slot},
        {s for s in counts if _are_related(slot, s)},
        {s for s in counts if s.called is slot.called},
    ]
    if slot.meaning is Meaning.ROW_TOTAL:
        cows = {s for s in counts if s.meaning in (Meaning.MILKING_COWS, Meaning.DRY_COWS)}
        groups += [cows, {s for s in counts if is_animals(s.meaning)}]
    timed = [fact for fact in within if fact.entry.facets.is_timed] or within
    sums = [total(fact.count for fact in timed if fact.slot in group) for group in groups]
    averages = [total(counts[s].value for s in group) for group in groups]
    if any(abs(stated.count - each) <= TOLERANCE for each in (*sums, *averages)):
        return
    wording, entry = _wording(stated), stated.entry
    stated_total, added = figure(stated.count), figure(sums[1])
    heading = read_animals(wording)
    if heading and heading.is_total and (is_animals(slot.meaning) or stated.count > sums[1]):
        farm.remarks.ask(
            wording,
            Message(
                "{place}: {stated_total} is not the sum of the counts beside it, {added}. "
                "Correct it, or say whether {wording} is to be added or left out.",
                place=entry.table.place(entry.row, entry.column_of(slot)),
                stated_total=stated_total,
                added=added,
                wording=quoted(wording),
            ),
            *([slot.meaning] if is_animals(slot.meaning) else animal_meanings()),
            Meaning.IGNORE,
        )
    else:
        farm.tell(
            Message(
                "The total of {stated_total} is not the sum of the counts beside it, "
                "{added}. The total was not used.",
                stated_total=stated_total,
                added=added,
            )
        )


def _without_summary_pens(facts: list[Fact], farm: FarmRemarks) -> list[Fact]:
    pens: dict[str, dict[object, Decimal]] = defaultdict(dict)
    for fact in facts:
        if pen := fact.entry.facets.pen:
            pens[pen][fact.slot, fact.entry.facets.month] = fact.count
    candidates = [Candidate(pen, n, _is_one_pen(pen), _is_one_pen(pen)) for pen, n in pens.items()]
    summaries = set()
    worded = {n: Verdict("", sure=False) for n, pen in enumerate(pens) if is_collective(pen)}
    for index, verdict in ((worded if len(pens) > 1 else {}) | find_summaries(candidates)).items():
        pen = candidates[index].label
        place = next(fact.entry.place for fact in facts if fact.entry.facets.pen == pen)
        text = Message(
            "{place}: {pen} may sum up the other pens. Say what it is.",
            place=place,
            pen=quoted(pen),
        )
        if (
            verdict.sure
            or farm.remarks.ask(pen, text, Meaning.IGNORE, Meaning.PEN) is Meaning.IGNORE
        ):
            summaries.add(pen)
            farm.remarks.notes.append(
                Message("{pen} sums up other pens, and is not counted.", pen=quoted(pen))
            )
    for fact in facts:
        if fact.entry.facets.pen in summaries:
            fact.leave_out(Message("Summary of the pens"))
    return [fact for fact in facts if fact.entry.facets.pen not in summaries]


def _is_one_pen(name: str) -> bool:
    marks = [word for word in words_of(name.split(",")[-1]) if word.isdigit() or len(word) == 1]
    return len(marks) == 1 and not is_collective(name)


def _drop_wholes(
    counts: dict[Slot, Count], facts: dict[Slot, list[Fact]], farm: FarmRemarks
) -> None:
    """A whole class beside its parts counts only where the parts are empty."""
    for whole in list(counts):
        parts = parts_of(whole, counts)
        leaves = [part for part in parts if not parts_of(part, parts)]
        stated, added = counts[whole].value, total(counts[part].value for part in leaves)
        if not (stated and added):
            continue
        del counts[whole]
        for fact in facts[whole]:
            fact.leave_out(Message("Sum of its parts"))
        if abs(stated - added) > TOLERANCE or (len(leaves) == 1 and whole.meaning not in _BIRDS):
            first, wording = facts[whole][0], _wording(facts[whole][0])
            names = listed(quoted(_wording(facts[part][0])) for part in leaves)
            cause = (
                Message("may be the sum")
                if abs(stated - added) <= TOLERANCE
                else Message("is not the sum")
            )
            farm.remarks.ask(
                wording,
                Message(
                    "{place}: {stated} {cause} of {names}, which is {added}. Correct it, or "
                    "say whether {wording} is to be added or left out.",
                    place=first.entry.table.place(first.entry.row, first.entry.column_of(whole)),
                    stated=figure(stated),
                    cause=cause,
                    names=names,
                    added=figure(added),
                    wording=quoted(wording),
                ),
                whole.meaning,
                Meaning.IGNORE,
            )


def _ask_about_unclassed(
    facts: list[Fact], counted: list[Fact], counts: dict[Slot, Count], farm: FarmRemarks
) -> None:
    """A row of no known class is a summary if it is the others' sum, and not just by chance."""
    beside: dict[Facets, list[Decimal]] = defaultdict(list)
    for fact in counted:
        beside[fact.entry.facets] += [fact.count] * bool(fact.count)
    averages = [count.value for count in counts.values()]
    sums = [(fact.count, beside.get(fact.entry.facets, averages)) for fact in facts if fact.count]
    is_sum = all(abs(stated - total(others)) <= TOLERANCE for stated, others in sums)
    if not sums or (is_sum and sum(len(others) - 1 for _, others in sums) > 1):
        for fact in facts:
            fact.leave_out(Message("Sum of the classes"))
        return
    entry, slot = facts[0].entry, facts[0].slot
    classes = entry.table.column(Meaning.ANIMAL_CLASS)
    name = str(entry.row[classes]) if slot.meaning is Meaning.ROW_TOTAL else slot.part
    ask_about_class(
        name, entry.table.place(entry.row, classes or entry.column_of(slot)), farm.remarks
    )


def _say_how_it_was_taken(fact: Fact, count: Count, farm: FarmRemarks) -> None:
    slot, remarks = fact.slot, farm.remarks
    if not count.value:
        return
    if slot.meaning is Meaning.OTHER_ANIMALS:
        is_vague = slot.part.casefold().startswith(("other", "otros"))
        named = fact.entry.other_type if is_vague else _wording(fact) if slot.called else slot.part
        kind = f" ({named})" if named else ""
        farm.tell(
            Message(
                '{count} "Other" animals{kind} have no emission factor, and are not counted.',
                count=figure(count.value),
                kind=kind,
            )
        )
        return
    wording, label = _wording(fact), slot.meaning.label.lower()
    if slot.loose:
        said = taken_loosely(wording, slot.meaning)
    elif (
        slot.meaning is Meaning.CALVES
        and _OF_NO_CLEAR_AGE & set(slot.part.split())
        and not slot.ages
    ):
        said = Message(
            "{wording} gives no age, and was taken as calves, which are under 3 months.",
            wording=quoted(wording),
        )
    else:
        if slot.called and slot.called is not slot.meaning:
            remarks.notes.append(
                Message(
                    "{wording} are {label}, by their age.", wording=quoted(wording), label=label
                )
            )
        elif slot.called:
            remarks.notes.append(
                Message("{wording} was taken as {label}.", wording=quoted(wording), label=label)
            )
        return
    remarks.warnings.append(said)
    farm.notes.append(said)
