"""A statement's pounds, gathered by pollutant and by source."""

from dataclasses import dataclass
from decimal import Decimal

from aer.core.decimals import figure
from emissions.core.calculation import ProcessResult, pounds_by_pollutant
from emissions.core.pollutants import POLLUTANTS, Pollutant
from emissions.core.report import reference
from forms_reports.core.statement import Statement
from forms_reports.core.wording import joined


@dataclass(frozen=True)
class PollutantTotal:
    """The forms give no tons for a toxic, which is billed by the pound."""

    pollutant: Pollutant
    pounds: Decimal
    tons: Decimal | None

    @property
    def pounds_text(self) -> str:
        return pounds_text(self.pollutant.key, self.pounds)


def pounds_text(key: str, pounds: Decimal) -> str:
    """Two places, and for a toxic as many more of its six as are not zero."""
    has_more = POLLUTANTS[key].is_toxic and pounds * 100 % 1
    return figure(pounds, None if has_more else 2)


def pollutant_totals(statement: Statement) -> list[PollutantTotal]:
    return [
        PollutantTotal(
            POLLUTANTS[key], pounds, None if POLLUTANTS[key].is_toxic else statement.tons(key)
        )
        for key, pounds in statement.pounds.items()
    ]


def pounds_by_source(statement: Statement) -> dict[str, dict[str, Decimal]]:
    results: dict[int | None, list[ProcessResult]] = {}
    for row in statement.rows:
        results.setdefault(row.result.source_number, []).append(row.result)
    return {
        joined([reference(source), source.name], " "): pounds_by_pollutant(
            tuple(results[source.number])
        )
        for source in statement.report.sources
        if source.number in results
    }
