from decimal import Decimal

import pytest

from emissions.core.editions import shipped_edition
from emissions.core.herd import head_counts
from herds.core.water_board import is_over_threshold
from herds.models import BoardCount
from tests.support.reports import data_with, process

EDITION = shipped_edition("2022")


@pytest.mark.parametrize(
    ("animals", "under", "over"),
    [("milking_cows", 624, 625), ("birds", 259_740, 259_741), ("swine", 1724, 1725)],
)
def test_the_threshold_is_four_tons_of_voc_or_pm(animals, under, over):
    assert not is_over_threshold({animals: Decimal(under)}, EDITION)
    assert is_over_threshold({animals: Decimal(over)}, EDITION)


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
