from datetime import date, time

from ninja import Router
from pydantic import Field

from aer.core.documents import Citation
from aer.core.errors import BadInput
from api.authentication import ApiRequest
from api.bodies import report_body
from api.description import described
from api.lookups import find_year, unknown_year
from api.schemas import Finding, Output, Page, Results
from emissions.core.editions import Edition
from emissions.core.report import ReportData
from emissions.core.report_file import require_calculable, with_averages
from emissions.models import ReportingYear
from forms_reports.core.result import calculation_document, file_findings
from forms_reports.core.schedules import NO_RATES, Schedule
from forms_reports.core.statement import build_statement
from forms_reports.models import FeeSchedule

router = Router(tags=["Years and calculation"])


class YearSummary(Output):
    year: str = Field(validation_alias="key")
    starts: date
    ends: date
    due: date
    closing_hour: time | None = Field(description="Pacific time. If null, midnight.")
    due_citation: Citation = Field(validation_alias="citation")


class YearPage(Page):
    results: list[YearSummary]


class YearDetail(YearSummary):
    edition: Edition = Field(description="Activities, factors and manure practices.")
    schedule: Schedule | None = Field(description="Fee rates. A null is not known, never zero.")


class Calculation(Results):
    findings: list[Finding]


@router.get("years", summary="List the years", response=YearPage, openapi_extra=described())
def list_years(request: ApiRequest) -> YearPage:
    """Latest first, on one page."""
    years = [YearSummary.model_validate(year.data) for year in ReportingYear.objects.all()]
    return YearPage(results=years, next=None)


@router.get(
    "years/{slug:year}", summary="Read a year", response=YearDetail, openapi_extra=described(404)
)
def get_year(request: ApiRequest, year: str) -> YearDetail:
    """Its due date, activities, factors and rates, with their sources."""
    found, schedule = find_year(year), FeeSchedule.objects.in_force(year)
    rules = {"edition": found.edition.data, "schedule": None if schedule is NO_RATES else schedule}
    return YearDetail.model_validate(dict(found.data) | rules)


@router.post(
    "calculate",
    summary="Work out a report file",
    response=Calculation,
    openapi_extra=described(takes=ReportData),
)
def calculate(request: ApiRequest) -> Calculation:
    """As `aer calculate --json`, under this site's factors and rates. It stores nothing, so a
    read-only token will do."""
    data = report_body(request)
    if not (stored := ReportingYear.objects.filter(key=data.year).first()):
        raise BadInput(f"year: {unknown_year(data.year)}")
    year, edition = stored.data, stored.edition.data
    require_calculable(data := with_averages(data, year), edition)
    statement = build_statement(data, year, edition, FeeSchedule.objects.in_force(year.key))
    return Calculation.model_validate(calculation_document(statement, file_findings(statement)))
