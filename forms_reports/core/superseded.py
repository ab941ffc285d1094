"""Whether a signed report rests on rates or factors that the district has since replaced."""

from emissions.core.calculation import ProcessResult
from emissions.core.editions import Edition
from forms_reports.core.fees import price
from forms_reports.core.schedules import Schedule
from forms_reports.core.statement import Statement


def has_superseded_rates(statement: Statement, present: Schedule) -> bool:
    """A change to a rate that the report does not use leaves it as it is."""
    kept, bill = statement.stored_fees, statement.bill
    if kept.schedule == present:
        return False
    fees = price(statement.stored_pounds.billable, present)
    shares = [each.surcharges.model_dump(exclude={"citation"}) for each in (kept.schedule, present)]
    return (
        (fees.lines, fees.missing) != (kept.lines, kept.missing)
        or kept.schedule.is_illustrative != present.is_illustrative
        or (bool(bill.late.days_late or bill.amendments) and shares[0] != shares[1])
    )


def has_superseded_factors(statement: Statement, present: Edition) -> bool:
    """Compares the figures that its rows drew on, and works nothing out."""
    return statement.edition.key != present.key and any(
        _drawn_on(result, statement.edition) != _drawn_on(result, present)
        for result in statement.results
    )


def _drawn_on(result: ProcessResult, edition: Edition) -> object:
    process = result.process
    if not (activity := edition.activity(process.activity)):
        return None
    own = {entry.pollutant for entry in process.pollutants if entry.factor is not None}
    heat = edition.heat_contents.get(activity.fuel) if activity.fuel else None
    return (
        {
            key: (f.value, f.per or activity.unit)
            for key, f in activity.factors.items()
            if key not in own
        },
        {p.key: p.control for p in edition.practices if p.key in process.disposal},
        process.bmp and edition.bmp.control,
        activity.is_livestock and edition.rounds_controlled_factors,
        heat and (heat.mmbtu, heat.per),
    )
