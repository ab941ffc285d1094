"""Counts of one class that nothing known tells apart. No guess adds or drops them."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from aer.core.decimals import figure
from aer.core.messages import Message, joined
from herds.core.averaging import Count, added, by_days, mean_of
from herds.core.columns import Column
from herds.core.entries import Entry
from herds.core.facets import Statistic
from herds.core.headings import CONTACT, IDS, Meaning, is_count
from herds.core.remarks import REPEATED, Remarks, listed
from herds.core.slots import Slot
from herds.core.words import WORDS, any_of, is_harmless, spaced

_REGISTER = any_of(WORDS["registers"])


@dataclass(slots=True, eq=False)
class Fact:
    """One count, in the long table."""

    entry: Entry
    slot: Slot
    count: Decimal

    @property
    def as_count(self) -> Count:
        scale = self.entry.facets.scale
        return Count(self.count, f"{figure(self.count / scale)} × {scale:,}" if scale else "")

    def leave_out(self, why: str) -> None:
        self.entry.leave_out(self.slot, why)


class FarmRemarks:
    """`notes` are for the farm itself, so they name no row."""

    def __init__(self, who: str, remarks: Remarks) -> None:
        self.who, self.remarks = who, remarks
        self.notes: list[str] = []

    def tell(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)
            self.remarks.warnings.append(joined(": ", [self.who, note]))


def one_count(facts: Sequence[Fact], farm: FarmRemarks) -> Count:
    if len(facts) == 1:
        return facts[0].as_count
    entries = [fact.entry for fact in facts]
    averages = [fact for fact in facts if fact.entry.facets.statistic is Statistic.AVERAGE]
    if len(averages) == 1 and _is_one_record(entries):
        return _only(averages[0], facts, Message("Not the average"))
    if days := days_of_each(entries):
        farm.tell(Message("Counts for several parts of the year were averaged, by their days."))
        return by_days([(fact.count, n) for fact, n in zip(facts, days, strict=True)], sum(days))
    counts = [fact.count for fact in facts]
    telling = _columns_that_differ(entries)
    if not any(counts):
        return facts[0].as_count
    if _are_copies(entries, telling):
        farm.remarks.warnings.append(
            Message(
                "{farm}: repeated at {others}, and counted once.",
                farm=farm.who,
                others=_others(facts),
            )
        )
        return _only(facts[0], facts, Message("Repeated"))
    match _ask(facts, telling, farm):
        case Meaning.ADD:
            return added([(fact.entry.place.lower(), fact.as_count) for fact in facts], None)
        case Meaning.AVERAGE:
            return mean_of(counts, Message("counts"))
        case Meaning.ONCE if len(set(counts)) > 1:
            farm.remarks.problems.append(
                Message(
                    "{farm}: the counts at {others} differ, so they cannot be counted once. "
                    "Keep one row, or give each its own ID, pen, month or dates.",
                    farm=farm.who,
                    others=_others(facts),
                )
            )
    return _only(facts[0], facts, Message("Repeated"))


def _ask(facts: Sequence[Fact], telling: list[Column], farm: FarmRemarks) -> Meaning | None:
    entries = [fact.entry for fact in facts]
    unplaced = [
        column for column in telling if not column.meaning and not is_harmless(column.title)
    ]
    if unplaced and not farm.remarks.has_answer(REPEATED):
        farm.remarks.ask_about_column(
            unplaced[0].key,
            Message(
                "{place} tells one farm's rows apart. Say what it holds.",
                place=entries[0].table.place(column=unplaced[0]),
            ),
            *entries[0].table.likely_meanings(unplaced[0]),
        )
        return None
    alike = (
        Message("the same counts")
        if len({fact.count for fact in facts}) == 1
        else Message("different counts")
    )
    if columns := _columns_of_one_row(facts):
        text = Message(
            "{place}: {columns} give {alike} for one class. Say how they go together.",
            place=entries[0].place,
            columns=listed(columns),
            alike=alike,
        )
    else:
        text = Message(
            "{farm}: appears again at {others} with {alike}. Say how a farm's repeated "
            "rows go together, or give each its own ID, pen, month or dates.",
            farm=farm.who,
            others=_others(facts),
            alike=alike,
        )
    return farm.remarks.ask(REPEATED, text, Meaning.ADD, Meaning.AVERAGE, Meaning.ONCE)


def _columns_of_one_row(facts: Sequence[Fact]) -> list[Column]:
    """Where the first row has the class more than once."""
    own = [fact for fact in facts if fact.entry.row is facts[0].entry.row]
    return [fact.entry.column_of(fact.slot) for fact in own] if len(own) > 1 else []


def _only(kept: Fact, facts: Sequence[Fact], why: str) -> Count:
    for fact in facts:
        if fact is not kept:
            fact.leave_out(why)
    return kept.as_count


def _is_one_record(entries: Sequence[Entry]) -> bool:
    """Whether only the kind of figure tells them apart."""
    first = entries[0]
    is_one_table = all(entry.table is first.table for entry in entries)
    return is_one_table and len(entries) == 2 and not _columns_that_differ(entries)


def _are_copies(entries: Sequence[Entry], telling: list[Column]) -> bool:
    """Pens may well hold equal numbers, but not a whole herd that is equal in every class."""
    first = entries[0]
    if any((e.counts, e.facets) != (first.counts, first.facets) for e in entries):
        return False
    has_id = any(first.details.get(kind) for kind in IDS)
    is_one_list = all(entry.table is first.table for entry in entries)
    if first.table.has_lines_among_rows or not (is_one_list or has_id):
        return False
    if telling:
        return has_id and all(
            column.meaning in (Meaning.OWNER, *CONTACT) or _REGISTER.search(spaced(column.title))
            for column in telling
        )
    return sum(bool(count) for count in first.counts.values()) > 1


def _columns_that_differ(entries: Sequence[Entry]) -> list[Column]:
    table = entries[0].table
    rows = [entry.row for entry in entries if entry.table is table]
    placed = (Meaning.ROW_TOTAL, Meaning.STATISTIC, Meaning.ANIMAL_CLASS)
    return [
        column
        for column in table.columns
        if not (is_count(column.meaning) or column.meaning in placed)
        if len({row[column] for row in rows}) > 1
    ]


def _others(facts: Sequence[Fact]) -> str:
    has_columns = bool(_columns_of_one_row(facts))
    places = [
        fact.entry.table.where(
            fact.entry.row, fact.entry.column_of(fact.slot) if has_columns else None
        )
        for fact in facts[1:6]
    ]
    return listed(
        places + [Message("{count} more", count=f"{len(facts) - 6:,}")] * (len(facts) > 6)
    )


def days_of_each(entries: Sequence[Entry]) -> list[int] | None:
    """None unless each has its own stretch of the year. One may end on the day the next starts."""
    periods = [(entry.start, entry.end) for entry in entries if entry.start and entry.end]
    if len(set(periods)) < len(entries) or any(b[0] < a[1] for a, b in pairwise(sorted(periods))):
        return None
    return [(end - start).days + 1 for start, end in periods]
