"""Data validation. Errors block filing; warnings take an explanation."""

from emissions.core.checks import completeness, consistency, history, own_factors
from emissions.core.checks.findings import CheckedReport, Finding, Place, Step

__all__ = ["CheckedReport", "Finding", "Place", "Step", "validate"]

CHECKS = (*completeness.CHECKS, *own_factors.CHECKS, *consistency.CHECKS)


def validate(report: CheckedReport, previous: CheckedReport | None = None) -> list[Finding]:
    """Every finding, errors first."""
    findings = [finding for check in CHECKS for finding in check(report)]
    if previous and previous.results:
        findings += [finding for check in history.CHECKS for finding in check(report, previous)]
    return sorted(findings, key=lambda finding: not finding.is_error)
