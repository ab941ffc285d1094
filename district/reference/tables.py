"""Each reference table, built from a year's edition and fee schedule."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from aer.core.assets import read_fixture
from aer.core.decimals import HUNDRED, NOT_SET, figure, places_in, trimmed
from aer.core.documents import Citation
from aer.core.messages import Message, joined
from aer.tables import BaseTable, DayColumn, NumberColumn
from emissions.core.editions import Edition
from emissions.core.particle_sizes import particle_sizes
from emissions.core.pollutants import BILLED_CRITERIA, POLLUTANTS, TOXICS
from emissions.models import ReportingYear
from forms_reports.core.schedules import RULE_301, Schedule

Row = dict[str, Any]

AS_IN_FILES = {"td": {"lang": "en"}}
# The other units are symbols.
UNIT_WORDS = {
    "head": pgettext_lazy("per", "head"),
    "ton": pgettext_lazy("per", "ton"),
    "therm": pgettext_lazy("per", "therm"),
    "hour": pgettext_lazy("per", "hour"),
}
TOXICS_CITATION = Citation.checked(read_fixture("toxics.yaml")["citation"])


class KnownColumn(NumberColumn):
    """A number that may not be known, and then says so in downloads too."""

    empty_values = ()

    def render(self, value: Decimal | int | str | None) -> str:
        if value is None or isinstance(value, str):
            return NOT_SET if value is None else value
        if self.prefix:  # A rate may be finer than a cent.
            return self.prefix + figure(value, max(2, places_in(Decimal(value))))
        return figure(value)

    def value(self, value: Any) -> Any:
        return NOT_SET if value is None else value


class CitedTable(BaseTable):
    source = tables.Column(
        pgettext_lazy("citation", "Source"), attrs={"td": {"class": "hint citation"}}
    )
    standing = tables.Column(_("Standing"))

    def __init__(self, rows: list[Row], prefix: str = "") -> None:
        last = ("...", "source", "standing")
        super().__init__(rows, prefix=prefix, orderable=False, sequence=last)


class ActivityTable(BaseTable):
    title = _("Activity codes")
    code = tables.Column(_("Code"), attrs=AS_IN_FILES)
    name = tables.Column(_("Activity"))
    path = tables.Column(_("Sector, industry, operation, process"), attrs={"td": {"class": "hint"}})
    unit = tables.Column(_("Unit"), default=Message("any"))
    scc = tables.Column(_("EPA SCC"))
    pm10 = KnownColumn(Message("PM10, % of PM"))
    pm25 = KnownColumn(Message("PM2.5, % of PM"))
    sizes = tables.Column(_("Source of the shares"), attrs={"td": {"class": "hint citation"}})
    edition = tables.Column(_("Edition"))

    class Meta:
        orderable = False


class FactorTable(CitedTable):
    title = _("Default factors")
    activity = tables.Column(_("Activity"))
    pollutant = tables.Column(_("Pollutant"))
    pounds = KnownColumn(_("Pounds"))
    per = tables.Column(_("Per"))


class PracticeTable(CitedTable):
    title = _("Manure and dust practices")
    name = tables.Column(_("Practice"))
    key = tables.Column(_("Key"), attrs=AS_IN_FILES)
    pollutants = tables.Column(pgettext_lazy("practice", "Controls"))
    control = KnownColumn(_("Control, %"))


class ToxicTable(CitedTable):
    title = _("Toxics")
    code = tables.Column(_("TAC code"))
    name = tables.Column(_("Substance"))
    key = tables.Column(_("Key"), attrs=AS_IN_FILES)
    cas = tables.Column(_("CAS number"), default=Message("a group"))


class CriteriaRateTable(CitedTable):
    title = _("Criteria pollutant rates")
    pollutant = tables.Column(_("Pollutant"))
    threshold = KnownColumn(_("Threshold, tons"))
    free = KnownColumn(_("Free tons"))
    tier = tables.Column(_("Tons in the tier"))
    rate = KnownColumn(_("Rate per ton"), prefix="$")


class ToxicRateTable(CitedTable):
    title = _("Toxics rates")
    name = tables.Column(_("Substance"))
    rate = KnownColumn(_("Rate per pound"), prefix="$")
    potency = NumberColumn(_("Potency weight"))
    threshold = NumberColumn(_("Threshold, pounds"))


class ThreePartTable(CitedTable):
    title = _("Three-part toxics fee")
    part = tables.Column(pgettext_lazy("fee", "Part"))
    amount = KnownColumn(_("Amount"), prefix="$")


class SurchargeTable(CitedTable):
    title = _("Surcharges")
    case = tables.Column(_("When"))
    share = KnownColumn(_("Surcharge, %"))
    base = tables.Column(pgettext_lazy("surcharge", "Of"))


class DueDateTable(CitedTable):
    title = _("Due dates")
    year = tables.Column(_("Year"))
    period = tables.Column(_("Period"))
    due = DayColumn(_("Due date"))
    edition = tables.Column(_("Factor edition"))


def activity_table(edition: Edition) -> BaseTable:
    return ActivityTable(
        [
            {
                "code": activity.code,
                "name": activity.title,
                "path": joined(" > ", activity.headings),
                "unit": activity.unit.label if activity.unit else None,
                "scc": activity.scc
                or joined(
                    ", ",
                    (
                        joined(" ", [scc, kind.label.lower()])
                        for kind, scc in activity.scc_by_class.items()
                    ),
                ),
                "pm10": _percentage((sizes := particle_sizes(activity)).pm10),
                "pm25": _percentage(sizes.pm25),
                "sizes": (cited := sizes.citation) and joined("; ", _cited(cited).values()),
                "edition": edition.title,
            }
            for activity in edition.activities
        ]
    )


def factor_table(edition: Edition) -> BaseTable:
    return FactorTable(
        [
            {
                "activity": str(activity),
                "pollutant": str(POLLUTANTS[key]),
                "pounds": factor.value,
                "per": UNIT_WORDS.get(unit := str(factor.per or activity.unit), unit),
                **_cited(factor.citation),
            }
            for activity in edition.activities
            for key, factor in activity.factors.items()
        ]
    )


def practice_table(edition: Edition) -> BaseTable:
    return PracticeTable(
        [
            {
                "name": practice.title,
                "key": practice.key,
                "pollutants": "PM" if practice is edition.bmp else Message("VOC and NH3"),
                "control": _percentage(practice.control),
                **_cited(practice.citation),
            }
            for practice in (*edition.practices, edition.bmp)
        ]
    )


def toxic_table() -> BaseTable:
    return ToxicTable([vars(toxic) | _cited(TOXICS_CITATION) for toxic in TOXICS.values()])


def rate_tables(schedule: Schedule) -> list[BaseTable]:
    parts = {
        Message("Base fee for a facility"): schedule.toxics_base_fee,
        Message("Fee for each device"): schedule.toxics_device_fee,
        Message("Rate per potency-weighted pound"): schedule.toxics_potency_rate,
    }
    return [
        CriteriaRateTable(
            [row for key in BILLED_CRITERIA for row in _tier_rows(key, schedule)],
            prefix="criteria-",
        ),
        ToxicRateTable([_toxic_rate_row(key, schedule) for key in TOXICS], prefix="toxics-"),
        ThreePartTable(
            [
                {"part": part, "amount": amount}
                | _cited(None if amount is None else schedule.citation)
                for part, amount in parts.items()
            ],
            prefix="parts-",
        ),
    ]


def surcharge_table(schedule: Schedule) -> BaseTable:
    rules = schedule.surcharges
    steps = sorted(rules.late, key=lambda step: step.from_day)
    late = [
        *(
            Message(
                "Filed {first} to {last} days late", first=step.from_day, last=after.from_day - 1
            )
            for step, after in pairwise(steps)
        ),
        *(Message("Filed {first} or more days late", first=step.from_day) for step in steps[-1:]),
    ]
    soon = Message(
        "An amendment raises the fee within {days} days of the due date, "
        "and less than {share} of the new fee was paid",
        days=rules.amendment_days,
        share=f"{figure(rules.amendment_paid_share * HUNDRED)}%",
    )
    later, rise = Message("An amendment raises the fee later than that"), Message("the unpaid rise")
    cases = [
        *(
            (case, step.share, Message("the balance"))
            for case, step in zip(late, steps, strict=True)
        ),
        (soon, rules.amendment_share, rise),
        (later, rules.late_amendment_share, rise),
    ]
    return SurchargeTable(
        [
            {"case": case, "share": _percentage(share), "base": base, **_cited(rules.citation)}
            for case, share, base in cases
        ]
    )


def due_date_table(years: list[ReportingYear]) -> BaseTable:
    return DueDateTable(
        [
            {
                "year": year.key,
                "period": year.data.period,
                "due": year.due,
                "edition": year.edition.data.title,
                **_cited(year.data.citation),
            }
            for year in years
        ]
    )


def _tier_rows(key: str, schedule: Schedule) -> Iterator[Row]:
    scale = schedule.scale(key)
    pollutant = {
        "pollutant": str(POLLUTANTS[key]),
        "threshold": schedule.threshold_tons(key),
        "free": scale.free_tons,
    }
    if not scale.tiers:
        own = scale.citation or schedule.citation
        citation = RULE_301.thresholds.citation if scale.threshold_tons is None else own
        yield pollutant | {"tier": NOT_SET, "rate": None} | _cited(citation)
    below = scale.free_tons
    for tier in scale.tiers:
        first = Message("The first billed") if below is None else figure(below + 1)
        tons = (
            Message("{first} and above", first=first)
            if tier.up_to_tons is None
            else Message("{first} to {last}", first=first, last=figure(tier.up_to_tons))
        )
        citation = scale.citation or schedule.citation
        yield pollutant | {"tier": tons, "rate": tier.rate} | _cited(citation)
        below = tier.up_to_tons


def _toxic_rate_row(key: str, schedule: Schedule) -> Row:
    terms = schedule.toxic_rate(key)
    is_set = any(number is not None for number in (terms.rate, terms.potency, terms.threshold_lb))
    return {
        "name": str(TOXICS[key]),
        "rate": terms.rate if terms.potency is None else Message("by potency"),
        "potency": terms.potency,
        "threshold": terms.threshold_lb,
        **_cited(terms.citation or schedule.citation if is_set else None),
    }


def _percentage(share: Decimal | None) -> Decimal | None:
    return None if share is None else trimmed(share * HUNDRED)


def _cited(citation: Citation | None) -> Row:
    if citation is None:
        return {}
    return {"source": Message(citation.source), "standing": Message(citation.standing.value)}
