"""Each reference table, built from a year's edition and fee schedule."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import django_tables2 as tables

from aer.core.assets import read_fixture
from aer.core.decimals import HUNDRED, NOT_SET, figure, places_in, trimmed
from aer.core.documents import Citation
from aer.tables import DayColumn, NumberColumn, Table
from emissions.core.editions import Edition
from emissions.core.particle_sizes import particle_sizes
from emissions.core.pollutants import BILLED_CRITERIA, POLLUTANTS, TOXICS
from emissions.models import ReportingYear
from forms_reports.core.schedules import RULE_301, Schedule

Row = dict[str, Any]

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


class CitedTable(Table):
    source = tables.Column(attrs={"td": {"class": "hint citation"}})
    standing = tables.Column()

    def __init__(self, rows: list[Row], prefix: str = "") -> None:
        last = ("...", "source", "standing")
        super().__init__(rows, prefix=prefix, orderable=False, sequence=last)


class ActivityTable(Table):
    title = "Activity codes"
    code = tables.Column()
    name = tables.Column("Activity")
    path = tables.Column("Sector, industry, operation, process", attrs={"td": {"class": "hint"}})
    unit = tables.Column(default="any")
    scc = tables.Column("EPA SCC")
    pm10 = KnownColumn("PM10, % of PM")
    pm25 = KnownColumn("PM2.5, % of PM")
    sizes = tables.Column("Source of the shares", attrs={"td": {"class": "hint citation"}})
    edition = tables.Column()

    class Meta:
        orderable = False


class FactorTable(CitedTable):
    title = "Default factors"
    activity = tables.Column()
    pollutant = tables.Column()
    pounds = KnownColumn("Pounds")
    per = tables.Column()


class PracticeTable(CitedTable):
    title = "Manure and dust practices"
    name = tables.Column("Practice")
    key = tables.Column()
    pollutants = tables.Column("Controls")
    control = KnownColumn("Control, %")


class ToxicTable(CitedTable):
    title = "Toxics"
    code = tables.Column("TAC code")
    name = tables.Column("Substance")
    key = tables.Column()
    cas = tables.Column("CAS number", default="a group")


class CriteriaRateTable(CitedTable):
    title = "Criteria pollutant rates"
    pollutant = tables.Column()
    threshold = KnownColumn("Threshold, tons")
    free = KnownColumn("Free tons")
    tier = tables.Column("Tons in the tier")
    rate = KnownColumn("Rate per ton", prefix="$")


class ToxicRateTable(CitedTable):
    title = "Toxics rates"
    name = tables.Column("Substance")
    rate = KnownColumn("Rate per pound", prefix="$")
    potency = NumberColumn("Potency weight")
    threshold = NumberColumn("Threshold, pounds")


class ThreePartTable(CitedTable):
    title = "Three-part toxics fee"
    part = tables.Column()
    amount = KnownColumn("Amount", prefix="$")


class SurchargeTable(CitedTable):
    title = "Surcharges"
    case = tables.Column("When")
    share = KnownColumn("Surcharge, %")
    base = tables.Column("Of")


class DueDateTable(CitedTable):
    title = "Due dates"
    year = tables.Column()
    period = tables.Column()
    due = DayColumn("Due date")
    edition = tables.Column("Factor edition")


def activity_table(edition: Edition) -> Table:
    return ActivityTable(
        [
            {
                "code": activity.code,
                "name": activity.name,
                "path": " > ".join(activity.path),
                "unit": activity.unit.label if activity.unit else None,
                "scc": activity.scc
                or ", ".join(f"{scc} {kind}" for kind, scc in activity.scc_by_class.items()),
                "pm10": _percentage((sizes := particle_sizes(activity)).pm10),
                "pm25": _percentage(sizes.pm25),
                "sizes": (cited := sizes.citation) and f"{cited.source}; {cited.standing}",
                "edition": edition.name,
            }
            for activity in edition.activities
        ]
    )


def factor_table(edition: Edition) -> Table:
    return FactorTable(
        [
            {
                "activity": str(activity),
                "pollutant": str(POLLUTANTS[key]),
                "pounds": factor.value,
                "per": str(factor.per or activity.unit),
                **_cited(factor.citation),
            }
            for activity in edition.activities
            for key, factor in activity.factors.items()
        ]
    )


def practice_table(edition: Edition) -> Table:
    return PracticeTable(
        [
            {
                "name": practice.name,
                "key": practice.key,
                "pollutants": "PM" if practice is edition.bmp else "VOC and NH3",
                "control": _percentage(practice.control),
                **_cited(practice.citation),
            }
            for practice in (*edition.practices, edition.bmp)
        ]
    )


def toxic_table() -> Table:
    return ToxicTable([vars(toxic) | _cited(TOXICS_CITATION) for toxic in TOXICS.values()])


def rate_tables(schedule: Schedule) -> list[Table]:
    parts = {
        "Base fee for a facility": schedule.toxics_base_fee,
        "Fee for each device": schedule.toxics_device_fee,
        "Rate per potency-weighted pound": schedule.toxics_potency_rate,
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


def surcharge_table(schedule: Schedule) -> Table:
    rules = schedule.surcharges
    steps = sorted(rules.late, key=lambda step: step.from_day)
    ends = [*(f"to {step.from_day - 1}" for step in steps[1:]), "or more"]
    raised = "An amendment raises the fee"
    paid = f"{figure(rules.amendment_paid_share * HUNDRED)}% of the new fee"
    soon = f"{raised} within {rules.amendment_days} days of the due date"
    cases = [
        *(
            (f"Filed {step.from_day} {end} days late", step.share, "the balance")
            for step, end in zip(steps, ends, strict=False)
        ),
        (f"{soon}, and less than {paid} was paid", rules.amendment_share, "the unpaid rise"),
        (f"{raised} later than that", rules.late_amendment_share, "the unpaid rise"),
    ]
    return SurchargeTable(
        [
            {"case": case, "share": _percentage(share), "base": base, **_cited(rules.citation)}
            for case, share, base in cases
        ]
    )


def due_date_table(years: list[ReportingYear]) -> Table:
    return DueDateTable(
        [
            {
                "year": year.key,
                "period": year.data.period,
                "due": year.due,
                "edition": str(year.edition),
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
        first = "The first billed" if below is None else figure(below + 1)
        last = "and above" if tier.up_to_tons is None else f"to {figure(tier.up_to_tons)}"
        citation = scale.citation or schedule.citation
        yield pollutant | {"tier": f"{first} {last}", "rate": tier.rate} | _cited(citation)
        below = tier.up_to_tons


def _toxic_rate_row(key: str, schedule: Schedule) -> Row:
    terms = schedule.toxic_rate(key)
    is_set = any(number is not None for number in (terms.rate, terms.potency, terms.threshold_lb))
    return {
        "name": str(TOXICS[key]),
        "rate": terms.rate if terms.potency is None else "by potency",
        "potency": terms.potency,
        "threshold": terms.threshold_lb,
        **_cited(terms.citation or schedule.citation if is_set else None),
    }


def _percentage(share: Decimal | None) -> Decimal | None:
    return None if share is None else trimmed(share * HUNDRED)


def _cited(citation: Citation | None) -> Row:
    return {"source": citation.source, "standing": citation.standing.value} if citation else {}
