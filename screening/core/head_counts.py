"""Whether a head count alone calls for a permit, as a large confined animal facility."""

from dataclasses import dataclass
from decimal import Decimal

from aer.core.decimals import figure
from aer.core.messages import Message, joined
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
        return Message(
            "{livestock}: {head} head. {limit} or more on any one day call for a permit.",
            livestock=self.livestock.label,
            head=figure(self.head),
            limit=figure(self.limit),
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
        return Message("The district has set these counts.")
    if worksheet.ozone_nonattainment:
        area = Message("for a farm in a federal ozone nonattainment area")
    else:
        area = Message("for a farm outside a federal ozone nonattainment area")
    source, standing = Message(rule.citation.source), Message(rule.citation.standing.value)
    cited = Message("Source: {source} ({standing}).", source=source, standing=standing)
    if own:
        animals = joined("; ", own)
        return Message(
            "The district has set the count for {animals}. The others are {area}. {cited}",
            animals=animals,
            area=area,
            cited=cited,
        )
    return Message("These counts are {area}. {cited}", area=area, cited=cited)
