"""Each farm's tons, fee and findings, in the same few queries for any number of farms."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from aer.core.decimals import ZERO, total
from emissions.core.checks import CheckedReport, validate
from emissions.models import Report, ReportingYear, Status
from emissions.reading import reports_data
from facilities.models import Facility
from facilities.models.facility import survivor_key
from forms_reports.core.schedules import Schedule
from forms_reports.core.statement import build_statement
from forms_reports.core.wording import fee_text
from forms_reports.farms.listing import Farm
from forms_reports.filing.balances import Balance
from forms_reports.filing.positions import StoredReport, signed_positions
from forms_reports.filing.tallies import figures_of as filing_figures
from forms_reports.models import FeeSchedule, Filing
from forms_reports.models.filings import TONS_FIELDS

POLLUTANTS = ("VOC", "PM", "NH3")


@dataclass(frozen=True)
class Figures:
    """Those in force once a report is signed, and until then its draft's. Only the signed owe."""

    tons: dict[str, Decimal] = field(default_factory=dict)
    fee: Decimal | None = None
    owed: Decimal | None = None
    complete: bool = True
    illustrative: bool = False
    errors: int = 0
    unexplained: int = 0

    @property
    def fee_text(self) -> str:
        return fee_text(self.fee or ZERO, self.complete)

    @property
    def owed_text(self) -> str:
        return fee_text(self.owed or ZERO, self.complete)


def figures_of(farms: Sequence[Farm], year: ReportingYear) -> list[Figures]:
    editable = [farm.report for farm in farms if farm.report and farm.report.is_editable]
    earlier = _last_signed(editable, year)
    checked = {
        report.pk: CheckedReport(data, report.edition)
        for report, data in zip(editable, reports_data(editable), strict=True)
    }
    schedule = FeeSchedule.objects.in_force(year.key)

    def of(report: Report) -> Figures:
        if not report.is_editable:
            return _signed(report.filing)
        current = checked[report.pk]
        findings = validate(current, earlier.get(report.facility.survivor_id))
        explained = current.data.explanations
        is_draft = report.status == Status.DRAFT
        return replace(
            _drafted(current, year, schedule) if is_draft else _signed(report.filing),
            errors=sum(finding.is_error for finding in findings),
            unexplained=sum(not (f.is_error or f.answer or explained.get(f.key)) for f in findings),
        )

    return [of(farm.report) if farm.report else Figures() for farm in farms]


def added(figures: Sequence[Figures]) -> Figures:
    return Figures(
        tons={key: total(each.tons.get(key, ZERO) for each in figures) for key in POLLUTANTS},
        fee=total(each.fee or ZERO for each in figures),
        owed=total(each.owed or ZERO for each in figures),
        complete=all(each.complete for each in figures),
        illustrative=any(each.illustrative for each in figures),
    )


def _last_signed(reports: Sequence[Report], year: ReportingYear) -> dict[int, CheckedReport]:
    """What each facility's report is compared with."""
    facilities = Facility.objects.with_duplicates([r.facility.survivor_id for r in reports])
    earlier = Filing.objects.filter(facility__in=facilities, year__starts__lt=year.starts)
    latest = dict(earlier.order_by("year__starts").values_list(survivor_key(), "pk"))
    positions = signed_positions().filter(pk__in=latest.values())
    farm_of = {pk: farm for farm, pk in latest.items()}
    return {farm_of[position.pk]: StoredReport.of(position.statement) for position in positions}


def _signed(filing: Filing) -> Figures:
    tons = {key: getattr(filing, TONS_FIELDS[key]) for key in POLLUTANTS}
    return Figures(tons, filing.fee, Balance.of(filing).owed, filing.complete, filing.illustrative)


def _drafted(draft: CheckedReport, year: ReportingYear, schedule: Schedule) -> Figures:
    if not draft.results:
        return Figures()
    statement = build_statement(draft.data, year.data, draft.edition, schedule)
    columns = filing_figures(statement)
    tons = {key: columns[TONS_FIELDS[key]] for key in POLLUTANTS}
    bill = statement.bill
    return Figures(tons, bill.total, None, bill.complete, schedule.is_illustrative)
