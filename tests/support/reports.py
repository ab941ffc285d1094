"""Reports as plain data, as statements, and in the database."""

import json

import pytest

from emissions.core.editions import shipped_edition
from emissions.core.report_file import read_report, shipped_year_of
from emissions.models import Report, ReportingYear
from emissions.reading import WITH_HEADINGS
from emissions.writing import create_reports, facility_data
from forms_reports.core.schedules import NO_RATES, illustrative_schedule, shipped_schedule
from forms_reports.core.statement import build_statement
from tests.support.files import EXAMPLES
from tests.support.people import PROFILE


def example_data(name):
    return read_report((EXAMPLES / f"report-{name}.json").read_bytes())


def process(activity="58a", throughput=900, **fields):
    return {"activity": activity, "throughput": throughput, **fields}


def data_with(*processes, year="2025", **fields):
    """A complete report with one source that holds these processes."""
    document = {
        "format": 1,
        "year": year,
        "facility": {"id": "999001", "name": "Example Dairy", **PROFILE},
        "sources": [{"name": "Herd", "processes": processes}] if processes else [],
        **fields,
    }
    return read_report(json.dumps(document, default=str).encode())


def statement_of(data, schedule=None):
    year = shipped_year_of(data)
    schedule = schedule or shipped_schedule(year.key) or NO_RATES
    return build_statement(data, year, shipped_edition(year.edition), schedule)


def store_report(facility, data, **fields):
    """Save the data as this facility's draft, under the facility's own details."""
    report = Report(facility=facility, year=ReportingYear.objects.get(key=data.year), **fields)
    create_reports([(report, data.but(facility=facility_data(facility)))])
    return Report.objects.select_related(*WITH_HEADINGS).get(pk=report.pk)


def set_illustrative_rates(year):
    schedules = ReportingYear.objects.get(key=year).schedules
    return schedules.create(document=illustrative_schedule().model_dump_json())


@pytest.fixture
def dairy_report(facility):
    """The 2006-07 worked example, whose fee is $4,144.38."""
    return store_report(facility, example_data("2007-dairy"))


@pytest.fixture
def equipment_report(facility):
    """A 2025 report with an own factor, an engine, a boiler and a tank. Its fee is $5,079.53."""
    set_illustrative_rates("2025")
    data = example_data("priced-equipment")
    return store_report(facility, data.but(fuels=("natural_gas", "diesel")))
