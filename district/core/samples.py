"""Invented farms on which new rates and factors are tried before they are published."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from aer.core.assets import read_fixture
from aer.core.decimals import ZERO
from emissions.core.editions import Edition, Year
from emissions.core.pollutants import POLLUTANTS, Pollutant
from emissions.core.report import ReportData, numbered
from forms_reports.core.schedules import Schedule
from forms_reports.core.statement import Statement, build_statement


@dataclass(frozen=True)
class Trial:
    """One farm's report under what is in force, and under what is proposed."""

    old: Statement
    new: Statement

    @property
    def fee_change(self) -> Decimal | None:
        """None unless both fees are complete."""
        if self.old.bill.complete and self.new.bill.complete:
            return self.new.bill.total - self.old.bill.total
        return None

    @property
    def pound_changes(self) -> list[tuple[Pollutant, Decimal, Decimal]]:
        pairs = (
            (pollutant, self.old.pounds.get(key, ZERO), self.new.pounds.get(key, ZERO))
            for key, pollutant in POLLUTANTS.items()
        )
        return [(pollutant, old, new) for pollutant, old, new in pairs if old != new]

    @property
    def lost_activities(self) -> list[str]:
        return [
            str(row.result.process.activity) for row in self.new.rows if not row.result.activity
        ]


def trials(year: Year, old: tuple[Edition, Schedule], new: tuple[Edition, Schedule]) -> list[Trial]:
    """A farm that neither edition can work out, such as a swine farm in 2007, is left out."""
    return [
        Trial(build_statement(farm, year, *old), build_statement(farm, year, *new))
        for farm in sample_farms()
        if _fits(farm, old[0]) or _fits(farm, new[0])
    ]


@cache
def sample_farms() -> tuple[ReportData, ...]:
    farms = (
        ReportData.checked({"format": 1, "year": "", **farm})
        for farm in read_fixture("sample-farms.yaml")
    )
    return tuple(
        farm.but(
            sources=tuple(s.but(processes=numbered(s.processes)) for s in numbered(farm.sources))
        )
        for farm in farms
    )


def _fits(farm: ReportData, edition: Edition) -> bool:
    return all(edition.activity(process.activity) for _, process in farm.processes())
