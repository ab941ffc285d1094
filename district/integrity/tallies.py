"""Each county's tally, against its Filings."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from django.db.models import QuerySet

from district.integrity.wording import differences
from forms_reports.filing.tallies import COUNTS, TALLY_FIELDS
from forms_reports.models import Filing, Tally
from forms_reports.models.filings import TOTAL_FIELDS

YearAndCounty = tuple[str, str]


def tally_faults() -> Iterator[str]:
    return (fault for _, fault in faults_by_county())


def faults_by_county() -> Iterator[tuple[YearAndCounty, str]]:
    sums = added_up(Filing.objects.all())
    tallies = {(tally.year_id, tally.county): tally for tally in Tally.objects.all()}
    for year, county in sorted(sums.keys() | tallies.keys()):
        what = f"The {year} tally of {county or 'no county'}"
        if tally := tallies.get((year, county)):
            expected = {name: sums[year, county][name] for name in TALLY_FIELDS}
            for fault in differences(what, tally, expected, "its filings give"):
                yield (year, county), fault
        else:
            yield (year, county), f"{what} is missing"


def added_up(filings: QuerySet[Filing]) -> dict[YearAndCounty, Counter[str]]:
    sums: dict[YearAndCounty, Counter[str]] = defaultdict(Counter)
    for filing in filings.iterator(2000):
        share = {name: getattr(filing, name) for name in TOTAL_FIELDS}
        for name, test in COUNTS.items():
            share[name] = int(all(getattr(filing, field) == value for field, value in test.items()))
        sums[filing.year_id, filing.county].update(share)
    return sums
