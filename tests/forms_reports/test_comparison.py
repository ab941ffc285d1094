import pytest
from hypothesis import given
from hypothesis import strategies as st

from aer.core.decimals import HUNDRED
from emissions.core.herd import Herd, with_herd
from forms_reports.core.comparison import alternatives
from forms_reports.core.schedules import illustrative_schedule
from tests.support.reports import data_with, process, statement_of

HEAD = st.integers(1, 20_000)
OWN_PM = [{"pollutant": "PM", "factor": "9", "control": "0.3"}]


@pytest.mark.parametrize(
    ("year", "schedule"), [("2006-07", None), ("2025", None), ("2025", illustrative_schedule())]
)
@given(cows=HEAD, heifers=HEAD, feed=HEAD, bmp=st.booleans())
def test_each_alternative_is_what_the_report_would_come_to(
    year, schedule, cows, heifers, feed, bmp
):
    data = data_with(
        process("58a", cows, bmp=bmp, disposal={"land_application": 100}),
        process("58c", heifers, pollutants=OWN_PM),
        process("59b", feed),
        process("engine_diesel", 12),
        year=year,
    )
    reported = statement_of(data, schedule)
    found = alternatives(reported)
    assert len(found) == 2 * len(reported.edition.practices)
    for other in found:
        herd = Herd({}, disposal={other.practice.key: HUNDRED}, bmp=other.bmp)
        whole = statement_of(with_herd(data, herd, reported.edition), schedule)
        outcome = other.outcome
        assert (outcome.fee, outcome.is_priced) == (whole.bill.total, whole.bill.complete)
        assert (outcome.voc_tons, outcome.pm_tons) == (whole.tons("VOC"), whole.tons("PM"))
        assert outcome.pounds.items() <= whole.pounds.items()
