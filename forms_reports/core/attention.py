"""How much a filed report is worth a reviewer's look. The weights are ours, not a district's."""

from dataclasses import dataclass

from aer.core.decimals import HUNDRED, ZERO, round_to
from emissions.core.calculation import pounds_by_pollutant
from emissions.core.checks import CheckedReport, Finding

OWN_FACTOR_POINTS = 30
WARNING_POINTS = 10
LATER_VERSION_POINTS = 20
MOST_CHANGE_POINTS = 50
LARGEST_CHANGE_KEPT = 9999


@dataclass(frozen=True)
class Attention:
    """`largest_change` is a percentage up or down, or None with no earlier report."""

    own_factors: int
    warnings: int
    largest_change: int | None
    is_later_version: bool

    @property
    def clean(self) -> bool:
        """A sharp change is a warning, so a clean report has none."""
        return not (self.own_factors or self.warnings or self.is_later_version)

    @property
    def score(self) -> int:
        return (
            self.own_factors * OWN_FACTOR_POINTS
            + self.warnings * WARNING_POINTS
            + self.is_later_version * LATER_VERSION_POINTS
            + min((self.largest_change or 0) // 2, MOST_CHANGE_POINTS)
        )


def attention_for(
    report: CheckedReport, previous: CheckedReport | None, findings: list[Finding], version: int
) -> Attention:
    entries = [row.entry for _, row in report.emissions() if row.entry]
    return Attention(
        own_factors=sum(entry.departs_from_default for entry in entries),
        warnings=sum(not finding.is_error for finding in findings),
        largest_change=_largest_change(report, previous) if previous else None,
        is_later_version=version > 1,
    )


def _largest_change(report: CheckedReport, previous: CheckedReport) -> int | None:
    now, before = pounds_by_pollutant(report.results), pounds_by_pollutant(previous.results)
    changes = [abs(now.get(key, ZERO) - lb) / lb * HUNDRED for key, lb in before.items() if lb]
    return min(int(round_to(max(changes), 0)), LARGEST_CHANGE_KEPT) if changes else None
