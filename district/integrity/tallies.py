"""Each county's tally, against its Filings."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from district.integrity.wording import differences
from forms_reports.filing.tallies import COUNTS, TALLY_FIELDS
from forms_reports.models import Filing, Tally
from forms_reports.models.filings import TOTAL_FIELDS


def tally_faults() -> Iterator[str]:
    sums: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for filing in Filing.objects.iterator(2000):
        share = {name: getattr(filing, name) for name in TOTAL_FIELDS}
        for name, test in COUNTS.items():
            share[name] = int(all(getattr(filing, field) == value for field, value in test.items()))
        sums[filing.year_id, filing.county].update(share)
    tallies = {(tally.year_id, tally.county): tally for tally in Tally.objects.all()}
    for year, county in sorted(sums.keys() | tallies.keys()):
        what = f"The {year} tally of {county or 'no county'}"
        if tally := tallies.get((year, county)):
            expected = {name: sums[year, county][name] for name in TALLY_FIELDS}
            yield from differences(what, tally, expected, "its filings give")
        else:
            yield f"{what} is missing"
