"""Putting each farm together from its entries."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Any

from aer.core.decimals import MAX_QUANTITY, ZERO, figure, round_to, total, trimmed
from emissions.core.terms import AnimalClass
from herds.core.cells import id_key
from herds.core.entries import Entry, Slot
from herds.core.headings import ANIMALS, Meaning, squeezed
from herds.core.records import Farm, HerdClass
from herds.core.remarks import Remarks, listed, quoted
from herds.core.years import period_of

_FLOCKS = (Meaning.LAYERS, Meaning.BROILERS)


def class_of(meaning: Meaning) -> HerdClass:
    return HerdClass.BIRDS if meaning in _FLOCKS else HerdClass(meaning.value)


def gather_farms(entries: Sequence[Entry], year: str | None, remarks: Remarks) -> list[Farm]:
    by_farm = defaultdict(list)
    for entry in entries:
        by_farm[entry.farm_key].append(entry)
    farms = [_farm(group, year, remarks) for group in by_farm.values()]
    holders: dict[str, Farm] = {}
    for farm, (entry, *_) in zip(farms, by_farm.values(), strict=True):
        if farm.district_id and holders.setdefault(id_key(farm.district_id), farm) is not farm:
            remarks.problems.append(
                f"{entry.place}: {farm} has the same facility ID, {farm.district_id}, as "
                f"{holders[id_key(farm.district_id)]}."
            )
    return farms


def _farm(entries: list[Entry], year: str | None, remarks: Remarks) -> Farm:
    first = entries[0]
    details: dict[str, Any] = {}
    for entry in reversed(entries):
        details |= {key: value for key, value in entry.details.items() if value not in ("", None)}
    who = f"{first.place}, {Farm(**details)}"
    if len(entries) > 1:
        names = {squeezed(e.details["name"]): e.details["name"] for e in entries}
        if len(spellings := [name for name in names.values() if name]) > 1:
            remarks.warnings.append(
                f"{who}: one ID has the names {listed(map(quoted, spellings))}."
            )
    notes: list[str] = []
    counts = dict(_counts(entries, who, notes, remarks))
    head: dict[HerdClass, Decimal] = defaultdict(Decimal)
    flocks: dict[AnimalClass, Decimal] = defaultdict(Decimal)
    for slot, count in counts.items():
        if slot.meaning in ANIMALS:
            head[class_of(slot.meaning)] += count
        if slot.meaning in _FLOCKS:
            flocks[AnimalClass(slot.meaning.value)] += count
    if any(count > MAX_QUANTITY for count in head.values()):
        remarks.problems.append(f"{who}: a class adds up to more than {figure(MAX_QUANTITY)}.")
    notes += _other_animals(counts, first.other_type)
    notes += _part_year(entries, year)
    notes = list(dict.fromkeys(notes))
    remarks.warnings += [f"{who}: {note}" for note in notes]
    return Farm(**details, head=dict(head), flocks=dict(flocks), notes=tuple(notes))


def _counts(
    entries: list[Entry], who: str, notes: list[str], remarks: Remarks
) -> Iterator[tuple[Slot, Decimal]]:
    by_slot = defaultdict(list)
    for entry in entries:
        for slot in entry.counts:
            by_slot[slot].append(entry)
    for slot, givers in by_slot.items():
        counts = [entry.counts[slot] for entry in givers]
        if all(count is None for count in counts):
            continue
        if len(givers) == 1:
            yield slot, counts[0] or ZERO
        elif days := _days_of_each(givers):
            head_days = total((n or ZERO) * span for n, span in zip(counts, days, strict=True))
            notes.append("Counts for several parts of the year were averaged, by their days.")
            yield slot, trimmed(round_to(head_days / sum(days), 2))
        elif len(set(counts)) == 1:
            remarks.warnings.append(f"{who}: repeated at {_others(givers)}, and counted once.")
            yield slot, counts[0] or ZERO
        else:
            remarks.problems.append(
                f"{who}: appears again at {_others(givers)} with different counts. "
                "Keep one row, or give each its own ID, year or dates."
            )
    if len(entries) > 1:
        _refuse_wholes_beside_parts(by_slot, who, remarks)


def _refuse_wholes_beside_parts(
    by_slot: dict[Slot, list[Entry]], who: str, remarks: Remarks
) -> None:
    """Rows of "Heifers" and of "Heifers 4-6 months" may or may not be the same animals."""
    counted = {slot: e[0] for slot, e in by_slot.items() if e[0].counts[slot]}
    for slot, entry in counted.items():
        whole = counted.get(Slot(slot.meaning))
        if whole and whole is not entry and any(letter.isdigit() for letter in slot.part):
            remarks.problems.append(
                f"{who}: {slot.meaning.label.lower()} are given both as a whole (row "
                f"{whole.row.number}) and by age (row {entry.row.number}). Keep one or the other."
            )


def _others(entries: list[Entry]) -> str:
    places = [entry.place[0].lower() + entry.place[1:] for entry in entries[1:6]]
    return listed(places + [f"{len(entries) - 6:,} more"] * (len(entries) > 6))


def _days_of_each(entries: list[Entry]) -> list[int] | None:
    """None unless each has its own stretch of the year. One may end on the day the next starts."""
    periods = [(entry.start, entry.end) for entry in entries if entry.start and entry.end]
    if len(set(periods)) < len(entries) or any(b[0] < a[1] for a, b in pairwise(sorted(periods))):
        return None
    return [(end - start).days + 1 for start, end in periods]


def _other_animals(counts: dict[Slot, Decimal], kind: str) -> Iterator[str]:
    for slot, count in counts.items():
        if slot.meaning is Meaning.OTHER_ANIMALS and count:
            named = kind if squeezed(slot.part).startswith("other") else slot.part
            yield (
                f'{figure(count)} "Other" animals{f" ({named})" if named else ""} have no '
                "emission factor, and are not counted."
            )


def _part_year(entries: list[Entry], year: str | None) -> Iterator[str]:
    days = [day for entry in entries for day in (entry.end, entry.start) if day]
    if not days:
        return
    first, last = period_of(year or str(days[0].year))
    if not first <= max(days) and any(entry.end for entry in entries):
        first, last = period_of(str(max(days).year))
    elif min(days) > last:
        first, last = period_of(str(min(days).year))
    start = min(entry.start or first for entry in entries)
    end = max(entry.end or last for entry in entries)
    if start > first or end < last:
        yield (
            f"The counts are for part of the year ({_in_words(max(start, first))} to "
            f"{_in_words(min(end, last))}), and are not prorated."
        )


def _in_words(day: date) -> str:
    return f"{day:%B} {day.day}, {day.year}"
