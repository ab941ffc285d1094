"""Taking one year's entries from a file that may hold several. Years are never added."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date

from aer.core.errors import BadInput
from aer.core.messages import Message
from herds.core.entries import Entry
from herds.core.remarks import MONTHS, Remarks, listed


def period_of(year: str) -> tuple[date, date]:
    """`2023` is a calendar year, and `2006-07` runs from July to June."""
    first = int(year[:4])
    if "-" in year:
        return date(first, 7, 1), date(first + 1, 6, 30)
    return date(first, 1, 1), date(first, 12, 31)


def one_year(
    entries: Sequence[Entry], asked: str | None, remarks: Remarks
) -> tuple[str | None, list[Entry]]:
    """A row's year is the one that it states, or else its sheet's or title's, or its dates'."""

    if flocks := [entry for entry in entries if entry.is_flock and entry.start]:
        taken, kept = _flocks_of_one_year(flocks, asked, remarks)
        others = [entry for entry in entries if not (entry.is_flock and entry.start)]
        return taken, kept + (one_year(others, taken, remarks)[1] if others else [])

    _date_the_months(entries, asked, remarks)

    def stated(entry: Entry) -> str | None:
        year, month = entry.year or entry.table.stated_year, entry.facets.month
        if asked and year and month and "-" not in year:
            first, last = period_of(asked)
            return asked if first <= date(int(year), month, 1) <= last else year
        return year

    def dated(entry: Entry) -> str | None:
        if not (day := entry.end or entry.as_of):
            return None
        first, last = period_of(asked) if asked else (date.max, date.min)
        return asked if first <= day <= last else str(day.year)

    titled = {entry.table.stated_year for entry in entries} - {None}
    if any(entry.year for entry in entries) or len(titled) > 1:
        return _taken(entries, stated, asked, remarks)
    dates = {year for entry in entries if (year := dated(entry))}
    if len(dates) > 1 or (dates and all(entry.end for entry in entries)):
        return _taken(entries, dated, asked, remarks)
    # A title or a few dates are only a hint: a title may give the year in which it was printed.
    hint = next(iter(dates or titled), None)
    if asked and hint and hint != asked:
        said = (
            Message("The file's dates are of {hint}", hint=hint)
            if dates
            else Message("The file's title is of {hint}", hint=hint)
        )
        remarks.warn_every_farm(
            Message(
                "{said}, but its counts were taken for {asked}, as asked. Check that this "
                "is the right file and year.",
                said=said,
                asked=asked,
            )
        )
    return asked or hint, list(entries)


def _date_the_months(entries: Sequence[Entry], asked: str | None, remarks: Remarks) -> None:
    """Months that run on through December into January are of two years."""
    by_title = defaultdict(list)
    for entry in entries:
        if entry.facets.month and not (entry.year or entry.facets.day):
            by_title[entry.table.stated_year].append(entry)
    for title, group in by_title.items():
        months = list(dict.fromkeys(entry.facets.month or 0 for entry in group))
        is_in_turn = months == sorted(months, key=lambda month: (month < months[0], month))
        is_wrapped = is_in_turn and len(months) > 2 and months[-1] < months[0]
        if not is_wrapped or "-" in (asked or title or ""):  # A fiscal year is wanted.
            continue
        if title and "-" in title:
            for entry in group:
                entry.year = str(int(title[:4]) + (entry.facets.month not in range(months[0], 13)))
        else:
            remarks.warn_every_farm(
                Message(
                    "The months run from {first} to {last}, which may be two years, but were all "
                    "taken as one. If they are, give each month its year.",
                    first=MONTHS[months[0]],
                    last=MONTHS[months[-1]],
                )
            )


def _flocks_of_one_year(
    flocks: list[Entry], asked: str | None, remarks: Remarks
) -> tuple[str, list[Entry]]:
    """A flock belongs to each year in which it was on the farm."""
    years = sorted({str(day.year) for entry in flocks for day in (entry.start, entry.end) if day})
    stated = {entry.year or entry.table.stated_year for entry in flocks}
    year = asked or (years[0] if len(years) == 1 else stated.pop() if len(stated) == 1 else None)
    if year is None:
        raise BadInput(
            *remarks.problems,
            Message("The file has flocks in {years}. Say which year to take.", years=listed(years)),
        )
    first, last = period_of(year)
    kept = [e for e in flocks if (e.start or first) <= last and first <= (e.end or last)]
    if not kept:
        raise BadInput(
            *remarks.problems,
            Message(
                "The file has no flocks in {year}, only in {years}.", year=year, years=listed(years)
            ),
        )
    if len(kept) < len(flocks):
        remarks.warnings.append(
            Message("Only the flocks that were on the farm in {year} were taken.", year=year)
        )
    return year, kept


def _taken(
    entries: Sequence[Entry],
    year_of: Callable[[Entry], str | None],
    asked: str | None,
    remarks: Remarks,
) -> tuple[str, list[Entry]]:
    years = sorted({year for entry in entries if (year := year_of(entry))})
    if asked is None and len(years) > 1:
        raise BadInput(
            *remarks.problems,
            Message(
                "The file has counts for {years}. Say which year to take.", years=listed(years)
            ),
        )
    year = asked or years[0]
    if year not in years:
        raise BadInput(
            *remarks.problems,
            Message(
                "The file has no counts for {year}, only for {years}.",
                year=year,
                years=listed(years),
            ),
        )
    first, last = period_of(year)
    present = {entry.farm_key for entry in entries if year_of(entry) == year}

    def belongs(entry: Entry) -> bool:
        if year_of(entry) in (year, None):
            return True
        spans = entry.start and entry.end and entry.start <= last and first <= entry.end
        return bool(spans) and not entry.year and entry.farm_key not in present

    taken = list(filter(belongs, entries))
    if len(years) > 1:
        others = listed(other for other in years if other != year)
        remarks.warnings.append(
            Message(
                "Only {year} was taken. The counts for {others} were left out.",
                year=year,
                others=others,
            )
        )
        if undated := [entry for entry in taken if year_of(entry) is None]:
            remarks.warnings.append(
                Message(
                    "{place}: rows with no year ({count}, starting here) were taken as {year}.",
                    place=undated[0].place,
                    count=f"{len(undated):,}",
                    year=year,
                )
            )
    return year, taken
