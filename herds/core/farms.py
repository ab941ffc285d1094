"""Putting each farm together from its entries."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from aer.core.decimals import MAX_QUANTITY, ZERO, figure, total
from aer.core.messages import Message, joined
from emissions.core.terms import AnimalClass
from herds.core.averaging import Count
from herds.core.cells import MAX_NAME_LENGTH, id_key, shortened
from herds.core.combining import combine
from herds.core.entries import Entry
from herds.core.facets import read_facets
from herds.core.headings import Meaning, is_animals
from herds.core.identities import NAMELESS, by_farm
from herds.core.records import Farm, HerdClass
from herds.core.remarks import Remarks, listed, quoted
from herds.core.repeats import FarmRemarks
from herds.core.screening import screen
from herds.core.sections import ask_about_sheet
from herds.core.series import missing_months
from herds.core.summaries import RELATION_WORDS, TOLERANCE, Candidate, Verdict, find_summaries
from herds.core.words import FILLER, is_collective, is_like_a_farm, squeezed
from herds.core.years import period_of

LAST_ROWS = 5
_FLOCKS = (Meaning.LAYERS, Meaning.BROILERS)
_NO_COUNT = Count(ZERO)

Gathered = list[tuple[Farm, list[Entry]]]


def class_of(meaning: Meaning) -> HerdClass:
    return HerdClass.BIRDS if meaning in _FLOCKS else HerdClass(meaning.value)


def gather_farms(entries: Sequence[Entry], year: str | None, remarks: Remarks) -> list[Farm]:
    screen(entries, year, remarks)
    gathered = [(_farm(group, year, remarks), group) for group in by_farm(entries, remarks)]
    gathered = _without_summaries(_without_nameless(gathered, remarks), remarks)
    holders: dict[str, Farm] = {}
    for farm, (entry, *_) in gathered:
        if farm.district_id and holders.setdefault(id_key(farm.district_id), farm) is not farm:
            remarks.problems.append(
                Message(
                    "{place}: {farm} has the same facility ID, {district_id}, as {holders}.",
                    place=entry.place,
                    farm=str(farm),
                    district_id=farm.district_id,
                    holders=str(holders[id_key(farm.district_id)]),
                )
            )
    return [farm for farm, _ in gathered]


def _farm(entries: list[Entry], year: str | None, remarks: Remarks) -> Farm:
    details: dict[str, Any] = {}
    for entry in reversed(entries):
        details |= entry.details
    too_long = [key for key in ("name", "owner") if len(details.get(key, "")) > MAX_NAME_LENGTH]
    for key in too_long:
        details[key] = shortened(details[key])
        remarks.warnings.append(
            Message(
                "{place}: {name} is longer than {longest} characters, and was shortened.",
                place=entries[0].place,
                name=quoted(details[key]),
                longest=MAX_NAME_LENGTH,
            )
        )
    farm = FarmRemarks(joined(", ", [entries[0].place, str(Farm(**details))]), remarks)
    if len(entries) > 1:
        names = {squeezed(name): name for e in entries if (name := e.details.get("name"))}
        if len(names) > 1:
            spellings = listed(map(quoted, names.values()))
            remarks.warnings.append(
                Message(
                    "{farm}: one ID has the names {spellings}.", farm=farm.who, spellings=spellings
                )
            )
        _ask_about_sheets(entries, farm)
        details["feed"] = _feed(entries, farm)
    counts = combine(entries, year, farm)
    unknown = _set_aside_unknown(entries, counts, farm)
    head: dict[HerdClass, Decimal] = defaultdict(Decimal)
    for meaning, count in counts.items():
        head[class_of(meaning)] += count.value
    if any(count > MAX_QUANTITY for count in head.values()):
        remarks.problems.append(
            Message(
                "{farm}: a class adds up to more than {limit}.",
                farm=farm.who,
                limit=figure(MAX_QUANTITY),
            )
        )
    for note in () if any(c.flocks for c in counts.values()) else _part_year(entries, year):
        farm.tell(note)
    _warn_of_missing_months(counts, farm)
    return Farm(
        **details,
        head=dict(head),
        flocks={AnimalClass(m.value): count.value for m, count in counts.items() if m in _FLOCKS},
        notes=tuple(dict.fromkeys([*farm.notes, *(note for e in entries for note in e.notes)])),
        monthly_counts={
            m.value: count.twelve_months
            for m, count in counts.items()
            if len(count.months or ()) > 1
        },
        batches={m.value: count.flocks for m, count in counts.items() if count.flocks},
        workings={
            m.value: joined(" = ", [count.working, figure(count.value)])
            for m, count in counts.items()
            if count.working
        },
        unknown=tuple(meaning.value for meaning in unknown),
    )


def _set_aside_unknown(
    entries: list[Entry], counts: dict[Meaning, Count], farm: FarmRemarks
) -> list[Meaning]:
    """The classes with no known count. An empty pen beside an unknown one does not make it 0."""
    in_doubt = {
        slot.meaning: None
        for entry in entries
        for slot in entry.unknown
        if is_animals(slot.meaning)
        # A month with no count has its own warning, or question.
        if not (entry.facets.month and len(counts.get(slot.meaning, _NO_COUNT).months or ()) > 1)
    }
    unknown = [meaning for meaning in in_doubt if not counts.get(meaning, _NO_COUNT).value]
    for meaning in unknown:
        counts.pop(meaning, None)
    if unknown:
        farm.tell(
            Message(
                "The file has no known count of {classes}. That is not taken as 0, and any "
                "earlier count is kept.",
                classes=listed(meaning.label.lower() for meaning in unknown),
            )
        )
    if partly := [meaning.label.lower() for meaning in in_doubt if meaning not in unknown]:
        farm.tell(
            Message(
                "Some counts of {classes} are not known, and only the others were used.",
                classes=listed(partly),
            )
        )
    return unknown


def _ask_about_sheets(entries: list[Entry], farm: FarmRemarks) -> None:
    """Where one farm is on several sheets, their names are what tells its rows apart."""
    tables = {entry.table.sheet: entry.table for entry in entries}
    is_named = entries[0].farm_key != NAMELESS
    for sheet, table in tables.items() if len(tables) > 1 else ():
        if table.caption.unknown and table.caption.facets.is_head and is_named:
            text = Message(
                "{farm} is on several sheets. Say what the counts on {sheet} are.",
                farm=farm.who,
                sheet=quoted(sheet),
            )
            farm.remarks.ask(sheet, text, Meaning.HEAD, Meaning.PEN, Meaning.IGNORE)


def _warn_of_missing_months(counts: dict[Meaning, Count], farm: FarmRemarks) -> None:
    """Not a note for the farm: its report has the months, and points out the blank ones itself."""
    lacking = defaultdict(list)
    for meaning, count in counts.items():
        if count.months and (months := missing_months(count)):
            lacking[months].append(meaning.label.lower())
    farm.remarks.warnings += [
        Message(
            "{farm}: {classes} have no count for {months}. The other months were "
            "averaged. Enter 0 for a month with no animals.",
            farm=farm.who,
            classes=listed(classes),
            months=months,
        )
        for months, classes in lacking.items()
    ]


def _feed(entries: list[Entry], farm: FarmRemarks) -> Decimal | None:
    """Feed is used up, so its months are added, like its houses and flocks."""
    rows = {(id(e.table), e.row.number): e for e in entries if "feed" in e.details}.values()
    given = [entry for entry in rows if entry.facets.statistic is None] or list(rows)
    tons = [entry.details["feed"] for entry in given]
    if len(tons) > 1:
        farm.tell(
            Message(
                "The feed in {count} rows was added, to {tons} tons.",
                count=len(tons),
                tons=figure(total(tons)),
            )
        )
    return total(tons) if tons else None


def _without_nameless(gathered: Gathered, remarks: Remarks) -> Gathered:
    """Counts with no name are the file's one farm. Beside others, they may sum them up."""
    named = [farm for farm, _ in gathered if farm.is_named]
    if len(gathered) in (1, len(named)):
        return gathered
    classes = {animals for farm, _ in gathered for animals in farm.head}
    sums = {animals: total(farm.count(animals) for farm in named) for animals in classes}
    kept = []
    for farm, entries in gathered:
        table = entries[0].table
        if farm.is_named:
            kept.append((farm, entries))
        elif named and all(abs(n - sums[c]) <= TOLERANCE for c, n in farm.head.items()):
            remarks.notes.append(
                Message("{place} starts a summary, which is not counted.", place=entries[0].place)
            )
            _leave_out(entries, Message("Summary of the farms"))
        elif table.caption.unknown or named:
            if (answer := ask_about_sheet(table, remarks)) and answer is not Meaning.IGNORE:
                kept.append((farm, entries))
            else:
                _leave_out(entries, Message("Left out, as answered"))
        else:
            kept.append((farm, entries))
    return kept


def _without_summaries(gathered: Gathered, remarks: Remarks) -> Gathered:
    candidates = [
        Candidate(
            farm.name, dict(farm.head), is_like_a_farm(farm.name), bool(farm.id or farm.address)
        )
        for farm, _ in gathered
    ]
    verdicts = find_summaries(candidates)
    kept = []
    for index, (farm, entries) in enumerate(gathered):
        verdict, candidate = verdicts.get(index), candidates[index]
        if not (verdict or candidate.has_id or candidate.is_named) and _names_a_figure(
            farm.name, is_at_an_end=not 0 < index < len(gathered) - LAST_ROWS
        ):
            verdict = Verdict("", sure=False)
        if verdict and _is_summary(farm, entries[0], verdict, remarks):
            _leave_out(entries, Message("Summary of the farms"))
        elif not (farm.is_named and remarks.answers.get(squeezed(farm.name)) is Meaning.IGNORE):
            kept.append((farm, entries))
        else:
            _leave_out(entries, Message("Left out, as answered"))
            remarks.warnings.append(
                Message(
                    "{place}, {farm}: left out, as answered.",
                    place=entries[0].place,
                    farm=str(farm),
                )
            )
    return kept


def _names_a_figure(name: str, *, is_at_an_end: bool) -> bool:
    """Such as `Last year`, `Change` or `2022`. Amid the farms, `Pine Peak` is one of them."""
    facets, rest = read_facets(name)
    if FILLER.issuperset(rest.split()):
        return bool(facets.statistic or facets.year)
    return is_at_an_end and (bool(facets.statistic) or is_collective(name))


def _is_summary(farm: Farm, entry: Entry, verdict: Verdict, remarks: Remarks) -> bool:
    place, row = entry.place, quoted(farm.name)
    if verdict.relation:
        relation = RELATION_WORDS[verdict.relation]
        said = Message(
            "{place}: the row {row} is {relation} of other rows",
            place=place,
            row=row,
            relation=relation,
        )
    else:
        said = Message("{place}: the row {row} may not be a farm", place=place, row=row)
    if verdict.sure and not remarks.has_answer(farm.name):
        remarks.warnings.append(Message("{said}, and was not counted.", said=said))
        return True
    text = Message("{said}. Say whether it names a facility, or is to be left out.", said=said)
    return remarks.ask(farm.name, text, Meaning.IGNORE, Meaning.NAME) is not Meaning.NAME


def _leave_out(entries: list[Entry], why: str) -> None:
    for entry in entries:
        entry.left_out = dict.fromkeys(entry.counts, why)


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
        yield Message(
            "The counts are for part of the year ({first} to {last}), and are not prorated.",
            first=max(start, first),
            last=min(end, last),
        )
