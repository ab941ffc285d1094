"""Each farm's tons, fee and findings, in the same few queries for any number of farms."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from aer.core.decimals import ZERO, total
from emissions.core.checks import CheckedReport, validate
from emissions.models import Report, ReportingYear, Status
from emissions.reading import WITH_HEADINGS, reports_data
from forms_reports.core.schedules import Schedule
from forms_reports.core.statement import build_statement
from forms_reports.core.wording import fee_text
from forms_reports.farms.listing import Farm
from forms_reports.filing.balances import Balance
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
    read = [*editable, *earlier.values()]
    checked = {
        report.pk: CheckedReport(data, report.edition)
        for report, data in zip(read, reports_data(read), strict=True)
    }
    schedule = FeeSchedule.objects.in_force(year.key)

    def of(report: Report) -> Figures:
        if not report.is_editable:
            return _signed(report.filing)
        current, before = checked[report.pk], earlier.get(report.facility_id)
        findings = validate(current, checked[before.pk] if before else None)
        explained = current.data.explanations
        is_draft = report.status == Status.DRAFT
        return replace(
            _drafted(current, year, schedule) if is_draft else _signed(report.filing),
            errors=sum(finding.is_error for finding in findings),
            unexplained=sum(not (f.is_error or explained.get(f.key)) for f in findings),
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


def _last_signed(reports: Sequence[Report], year: ReportingYear) -> dict[int, Report]:
    """What each facility's report is compared with."""
    earlier = Report.objects.filter(
        facility__in=[report.facility_id for report in reports], year__starts__lt=year.starts
    ).exclude(status=Status.DRAFT)
    in_order = earlier.select_related(*WITH_HEADINGS, "signed_edition").order_by("year__starts")
    return {report.facility_id: report for report in in_order}


def _signed(filing: Filing) -> Figures:
    tons = {key: getattr(filing, TONS_FIELDS[key]) for key in POLLUTANTS}
    return Figures(tons, filing.fee, Balance.of(filing).owed, filing.complete, filing.illustrative)


def _drafted(draft: CheckedReport, year: ReportingYear, schedule: Schedule) -> Figures:
    if not draft.results:
        return Figures()
    statement = build_statement(draft.data, year.data, draft.edition, schedule, known=draft.results)
    columns = filing_figures(statement)
    tons = {key: columns[TONS_FIELDS[key]] for key in POLLUTANTS}
    bill = statement.bill
    return Figures(tons, bill.total, None, bill.complete, schedule.is_illustrative)
