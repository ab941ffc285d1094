"""Telling one check's amount, repeated beside each bill, from equal payments on those bills."""

from dataclasses import asdict
from datetime import date

from billing.core.checks import Check, counted_once, repeated_amounts
from billing.deposits.matching import Matcher, MatchResult
from billing.models import Deposit, Item, Match
from forms_reports.filing.payment_warnings import bare_number


def item_of(check: Check, deposit: Deposit, received_on: date | None) -> Item:
    return Item(
        **asdict(check) | {"received_on": check.received_on or received_on},
        deposit=deposit,
        bare_number=bare_number(check.check_number),
    )


def as_the_books_show(checks: list[Check], deposit: Deposit, day: date | None) -> list[Check]:
    """Such rows become one check where its amount is just what all their bills come to."""
    if not (wholes := repeated_amounts(checks)):
        return checks
    findings = Matcher([item_of(whole, deposit, day) for whole in wholes]).findings()
    found = zip(wholes.items(), findings, strict=True)
    borne_out = {whole: rows for (whole, rows), finding in found if _is_one(whole, rows, finding)}
    return counted_once(checks, borne_out)


def _is_one(whole: Check, rows: list[Check], finding: MatchResult) -> bool:
    if finding.match == Match.REPEAT:
        return bool(finding.repeat_of and finding.repeat_of.reference == whole.reference)
    return len(finding.shares or finding.keyed) >= len(rows)
