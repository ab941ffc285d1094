"""Herd files that count a class which an edition adds."""

import pytest

from aer.core.errors import BadInput
from herds.core import read_herds
from herds.core.remarks import Unanswered
from tests.support.added_classes import wider_edition

MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()  # noqa: SIM905


def read(text, **options):
    return read_herds(text.encode(), added=wider_edition().added_classes, **options)


@pytest.mark.parametrize(
    ("text", "head"),
    [
        ("Name,Milking cows,Goats\nAlder,900,40", {"milking_cows": 900, "goats": 40}),
        ("Name,No. of CABRAS (head),Draft horse\nAlder,40,3", {"goats": 40, "draft_horses": 3}),
        ("Name;Kids under 6 months;Turkeys\nAlder;40;7", {"goats": 40, "turkeys": 7}),
        ("Name,Average goats,Maximum goats,Goats sold\nAlder,40,70,9", {"goats": 40}),
        ("Name,Young goats,Breeding goats\nAlder,15,25", {"goats": 40}),
        ("Name,Goats,Heifers,Total\nAlder,40,5,45", {"goats": 40, "heifers": 5}),
        ("Name,Class,Head\nAlder,Goats,40\nAlder,Layers,9", {"goats": 40, "birds": 9}),
        ("Name,Pen,Goats\nAlder,A,30\nAlder,B,10", {"goats": 40}),
        ("Name,Heifers,Other,Other type\nAlder,5,40,Goats", {"goats": 40, "heifers": 5}),
        ("Name,Month,Goats\n" + "\n".join(f"Alder,{m},{34.5 + n}" for n, m in enumerate(MONTHS)),
         {"goats": 40}),
        ("Name,Placed,Removed,Turkeys\nAlder,2025-01-01,2025-03-15,5000", {"turkeys": 1000}),
        ("Goats at Alder Farm\nPen,Head\nA,30\nB,10", {"goats": 40}),
    ],
)  # fmt: skip
def test_an_added_class_is_read_in_every_shape(text, head):
    (farm,) = read(text).farms
    assert farm.head == head


def test_the_same_words_mean_what_they_did_under_another_edition():
    text = "Name,Heifers,Goats\nAlder,5,40"
    assert read(text).plain()["totals"]["goats"] == "40"
    without = read_herds(text.encode())
    assert "goats" not in without.plain()["totals"]
    assert "have no emission factor" in without.warnings[0]


@pytest.mark.parametrize(
    ("text", "mapping"),
    [
        ("Name,Does,Bucks\nAlder,30,10", {"Does": "goats", "Bucks": "goats"}),
        ("Name,Goats,Nannies\nAlder,30,10", {"Nannies": "goats"}),
        ("Name,Heifers,Dairy goats\nAlder,5,40", {"Dairy goats": "goats"}),
        ("Name,Class,Head\nAlder,Wethers,40\nAlder,Calves,4", {"Wethers": "goats"}),
    ],
)
def test_a_doubt_is_asked_about_and_the_class_is_an_answer(text, mapping):
    with pytest.raises(Unanswered):
        read(text)
    assert read(text, mapping=mapping).farms[0].head["goats"] == 40


def test_a_class_that_no_edition_adds_is_no_answer():
    with pytest.raises(BadInput, match=r"cannot be .yaks.* draft_horses, goats, turkeys"):
        read("Name,Nannies\nAlder,10", mapping={"Nannies": "yaks"})
