from decimal import Decimal

import pytest

from emissions.core.editions import shipped_edition
from emissions.core.herd import head_counts
from emissions.models import ReportingYear, Status
from herds.core.board import is_over_threshold
from herds.models import BoardCount
from tests.support.people import make_facility
from tests.support.reports import data_with, process, store_report

EDITION = shipped_edition("2022")


@pytest.mark.parametrize(
    ("animals", "under", "over"),
    [("milking_cows", 624, 625), ("birds", 259_740, 259_741), ("swine", 1724, 1725)],
)
def test_the_threshold_is_four_tons_of_voc_or_pm(animals, under, over):
    assert not is_over_threshold({animals: Decimal(under)}, EDITION)
    assert is_over_threshold({animals: Decimal(over)}, EDITION)


def test_farms_over_the_threshold_that_have_not_filed(db):
    year = ReportingYear.objects.get(key="2025")
    farms = {"none": 900, "draft": 900, "submitted": 900, "amending": 900, "small": 10}
    for name, cows in farms.items():
        facility = make_facility(name, district_id="")
        BoardCount.of(facility, year, {"milking_cows": Decimal(cows)}).save()
        if name in Status.values:
            store_report(facility, data_with(process()), status=name)
    missing = BoardCount.objects.over_threshold_and_not_filed(year)
    assert {count.facility.name for count in missing} == {"none", "draft"}


def test_differences_from_a_report():
    board = BoardCount(milking_cows=900, dry_cows=50, calves=0, birds=30)
    report = data_with(
        process("58a", 850),
        process("58c", 7),
        process("59a", 10, animal_class="layers"),
        process("59a", 20, animal_class="broilers"),
    )
    found = board.differences(head_counts(report, EDITION))
    assert [(each.animals, each.board, each.reported, each.change) for each in found] == [
        ("milking_cows", 900, 850, -50),
        ("dry_cows", 50, None, -50),
        ("heifers", None, 7, 7),
    ]
