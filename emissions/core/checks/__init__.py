"""Data validation. Errors block filing; warnings take an explanation."""

from emissions.core.checks import (
    completeness,
    consistency,
    contradictions,
    history,
    large_claims,
    likelihood,
    own_factors,
    records,
)
from emissions.core.checks.findings import CheckedReport, Finding, Place, Step

__all__ = ["CheckedReport", "Finding", "Place", "Step", "validate"]

CHECKS = (
    *completeness.CHECKS,
    *own_factors.CHECKS,
    *consistency.CHECKS,
    *likelihood.CHECKS,
    *records.CHECKS,
    *contradictions.CHECKS,
    *large_claims.CHECKS,
)


def validate(report: CheckedReport, previous: CheckedReport | None = None) -> list[Finding]:
    """Every finding, errors first."""
    findings = [finding for check in CHECKS for finding in check(report)]
    if previous:
        findings += contradictions.active_after_earlier_closing(report, previous)
    if previous and previous.results:
        findings += [finding for check in history.CHECKS for finding in check(report, previous)]
    return sorted(findings, key=lambda finding: not finding.is_error)
