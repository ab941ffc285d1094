import pytest

from emissions.reading import report_data
from emissions.workspace import Workspace
from forms_reports.statements import draft_statement
from tests.support.files import examples
from tests.support.reports import read_report, statement_of, store_report


@pytest.mark.parametrize("example", examples("report"), ids=lambda path: path.stem)
def test_a_stored_report_gives_the_pounds_of_its_file(facility, signer, example):
    data = read_report(example.read_bytes())
    report = store_report(facility, data)
    assert report_data(report).sources == data.sources
    assert draft_statement(Workspace(report, signer)).pounds == statement_of(data).pounds
