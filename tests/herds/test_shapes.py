"""In whatever shape a herd is written, it comes back with the same counts or with a question."""

import random
from collections import Counter

import pytest

from aer.core.errors import BadInput
from herds.core import read_herds
from herds.core.reader import Layout
from herds.core.tables import find_tables
from tests.herds.shapes import PLACES, SHAPES, Herd, flock_rows
from tests.herds.sheets import as_text, as_xlsx, heads

SEED = 2023


def outcome(herd, grids):
    try:
        found = heads(Layout(grids, find_tables(grids, {}), {}).read(None))
    except BadInput:
        return "asked"
    return "read" if found == herd.expected else f"misread as {found}"


@pytest.mark.parametrize("classes", PLACES)
def test_every_combination_of_shapes(classes):
    plain = Counter()
    for shape in (shape for shape in SHAPES if shape["class"] == classes):
        herd = Herd(shape, random.Random(f"{SEED} {shape}"))
        grids = herd.grids()
        result = outcome(herd, grids)
        assert result in ("read", "asked"), (shape, herd.expected, grids)
        plain[result] += herd.is_plain and not herd.unit
    # Asking about everything would pass the test above.
    assert plain["read"] > 0.7 * plain.total()


def test_flocks_however_they_are_headed():
    chance, results = random.Random(SEED), Counter()
    for _ in range(100):
        rows, average = flock_rows(chance)
        try:
            herds = read_herds(chance.choice([as_text, as_xlsx])(rows), year=2023)
        except BadInput:
            results["asked"] += 1
        else:
            assert heads(herds) == [{"birds": average}], rows
            results["read"] += 1
    assert results["read"] > 2 * results["asked"] > 0
