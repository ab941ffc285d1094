"""Keeping each Filing, and the district's tallies, true to the versions in force."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Count, F, Q, QuerySet, Sum, Value

from aer.core.decimals import ZERO
from aer.locks import lock_or_add
from emissions.models import Report
from forms_reports.core.attention import Attention
from forms_reports.core.statement import Statement
from forms_reports.filing.public_records import update_public_record
from forms_reports.models import FEE_FIELDS, TONS_FIELDS, Filing, PublicRecord, Tally
from forms_reports.models.filings import FILED_STATUSES, TOTAL_FIELDS

# Each count in a Tally, and what a Filing must hold to be counted in it.
COUNTS: dict[str, dict[str, Any]] = {
    "filed": {},
    **{status.value: {"status": status} for status in FILED_STATUSES},
    "late": {"late": True},
    "incomplete": {"complete": False},
    **{
        mark: {mark: True}
        for mark in ("illustrative", "superseded_rates", "superseded_factors", "earlier_rule")
    },
}
TALLY_FIELDS = (*COUNTS, *TOTAL_FIELDS)


def figures_of(statement: Statement) -> dict[str, Any]:
    """The columns of a Filing that its statement decides."""
    bill = statement.bill
    fees = {line.key: line.fee or ZERO for line in statement.criteria_fees}
    fees |= {line.key: line.fee or ZERO for line in statement.toxic_fees}
    return {
        **{field: statement.tons(key) for key, field in TONS_FIELDS.items()},
        **{field: fees.get(key, ZERO) for key, field in FEE_FIELDS.items()},
        "other_toxics_fee": bill.toxics - fees.get("NH3", ZERO),
        "fee": bill.total,
        "surcharge": bill.surcharge,
        "complete": bill.complete,
        "late": bill.late.days_late > 0,
        "illustrative": statement.schedule.is_illustrative,
    }


def money_of(statement: Statement) -> dict[str, Any]:
    """The columns of a Filing that its ledger decides."""
    bill, installments = statement.bill, statement.report.installments
    return {
        "paid": bill.total - bill.balance,
        "criteria_installments": installments.criteria,
        "toxics_installments": installments.toxics,
        "written_off": bill.written_off,
    }


def is_clean(filing: Filing) -> bool:
    """Whether it can be accepted along with others, unread."""
    as_signed = Attention(filing.own_factors, filing.warnings, None, filing.version > 1)
    return as_signed.clean and not (
        filing.superseded_rates or filing.superseded_factors or filing.audit_id or filing.keyed_by
    )


def save_filing(filing: Filing, **changes: Any) -> None:
    """Save these changes and move the tallies by as much. The caller holds the report's lock."""
    moves: dict[str, dict[str, Decimal | int]] = defaultdict(lambda: defaultdict(int))
    is_new = filing._state.adding
    if not is_new:
        _add_share(moves[filing.county], filing, -1)
    for name, value in changes.items():
        setattr(filing, name, value)
    filing.balance = filing.fee + filing.surcharge - filing.paid - filing.written_off
    filing.is_clean = is_clean(filing)
    filing.save(force_insert=is_new)
    Report.objects.filter(pk=filing.pk).touch()
    if changes.keys() & {"accepted", "audit"} or ("assessment" in changes and filing.audit_id):
        update_public_record(filing)
    _add_share(moves[filing.county], filing, 1)
    moved = [county for county, move in moves.items() if any(move.values())]
    _lock_counties((filing.year_id, county) for county in moved)
    for county in moved:
        _move_tally(filing.year_id, county, moves[county])


def drop_filing(filing: Filing) -> None:
    """Take a report out of the district's totals. The caller holds the report's lock."""
    move: dict[str, Decimal | int] = defaultdict(int)
    _add_share(move, filing, -1)
    _lock_counties([(filing.year_id, filing.county)])
    _move_tally(filing.year_id, filing.county, move)
    PublicRecord.objects.filter(report=filing.pk).delete()
    Filing.objects.filter(pk=filing.pk).delete()


def add_to_paid(amounts: Sequence[tuple[Filing, Decimal]]) -> None:
    """For money that moves no other figure. The caller holds the reports and their tallies."""
    moves: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for filing, amount in amounts:
        filing.paid, filing.balance = filing.paid + amount, filing.balance - amount
        Filing.objects.filter(pk=filing.pk).update(paid=filing.paid, balance=filing.balance)
        moves[filing.year_id, filing.county] += amount
    Report.objects.filter(pk__in=[filing.pk for filing, _ in amounts]).touch()
    for (year, county), amount in moves.items():
        if amount:
            _move_tally(year, county, {"filed": 0, "paid": amount, "balance": -amount})


def lock_tallies(filings: QuerySet[Filing], *unsaved: Filing) -> None:
    """For saving several filings in one transaction. Call it once their reports are locked."""
    places = {(filing.year_id, filing.county) for filing in unsaved}
    _lock_counties(places.union(filings.values_list("year", "county")))


def year_totals(year: str) -> dict[str, Any]:
    """Every column of the year's tallies, added over its counties."""
    sums = Tally.objects.filter(year=year).aggregate(*map(Sum, TALLY_FIELDS))
    return {name: sums[f"{name}__sum"] or 0 for name in TALLY_FIELDS}


@transaction.atomic
def rebuild_tallies() -> None:
    """Add every Filing up afresh, as after loading reports in bulk."""
    _lock_counties(Tally.objects.values_list("year", "county"))
    Tally.objects.all().delete()
    counts = {f"{name}_sum": Count("pk", filter=Q(**test) or None) for name, test in COUNTS.items()}
    sums = {f"{name}_sum": Sum(name) for name in TOTAL_FIELDS}
    Tally.objects.bulk_create(
        Tally(**{name.removesuffix("_sum"): value for name, value in row.items()})
        for row in Filing.objects.values("year_id", "county").annotate(**counts, **sums)
    )


def _lock_counties(places: Iterable[tuple[str, str]]) -> None:
    """A county's tally is made by its first filing, and goes with its last."""
    tallies = [Tally(year_id=year, county=county) for year, county in places]
    lock_or_add(tallies, key=("year_id", "county"))


def _add_share(move: dict[str, Decimal | int], filing: Filing, sign: int) -> None:
    for name in TOTAL_FIELDS:
        move[name] += sign * getattr(filing, name)
    for name, test in COUNTS.items():
        move[name] += sign * all(getattr(filing, field) == value for field, value in test.items())


def _move_tally(year: str, county: str, move: dict[str, Decimal | int]) -> None:
    fields = {field.name: field for field in Tally._meta.fields}
    changes = {name: F(name) + Value(by, fields[name]) for name, by in move.items() if by}
    tally = Tally.objects.filter(year=year, county=county)
    tally.update(**changes)
    if move["filed"] < 0:
        tally.filter(filed=0).delete()
