"""Whether a head count alone calls for a permit, as a large confined animal facility."""

from dataclasses import dataclass
from decimal import Decimal

from aer.core.decimals import figure
from screening.core.factors import LargeFacilities, Livestock
from screening.core.worksheet import Worksheet


@dataclass(frozen=True)
class HeadCount:
    """`head` is the most on any one day, and `limit` the least that calls for a permit."""

    livestock: Livestock
    head: Decimal
    limit: Decimal

    @property
    def calls_for_permit(self) -> bool:
        return self.head >= self.limit

    def __str__(self) -> str:
        return (
            f"{self.livestock.label}: {figure(self.head)} head. "
            f"{figure(self.limit)} or more on any one day call for a permit."
        )


def head_counts(worksheet: Worksheet, rule: LargeFacilities) -> tuple[HeadCount, ...]:
    states = rule.nonattainment if worksheet.ozone_nonattainment else rule.elsewhere
    own = worksheet.permit_counts
    return tuple(
        HeadCount(livestock, head, own.get(livestock, states[livestock]))
        for livestock, head in worksheet.most_on_one_day.items()
    )


def source_of_limits(worksheet: Worksheet, rule: LargeFacilities) -> str:
    own = [livestock.label.lower() for livestock in worksheet.permit_counts]
    if len(own) == len(Livestock):
        return "The district has set these counts."
    area = "in" if worksheet.ozone_nonattainment else "outside"
    states = (
        f"for a farm {area} a federal ozone nonattainment area. "
        f"Source: {rule.citation.source} ({rule.citation.standing})."
    )
    if own:
        return f"The district has set the count for {'; '.join(own)}. The others are {states}"
    return f"These counts are {states}"
