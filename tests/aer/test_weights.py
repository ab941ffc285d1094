from decimal import Decimal

import pytest

from aer.templatetags.kit import pounds


@pytest.mark.parametrize(
    ("exact", "shown"),
    [
        ("54189.766886", "54,189.77"),
        ("66198.000000", "66,198.00"),
        ("1.004999", "1.00"),
        ("0.000391", "0.000391"),
        ("0.125000", "0.125"),
        ("0.5", "0.50"),
        ("0.000000", "0.00"),
    ],
)
def test_pounds_show_the_places_that_mean_something(exact, shown):
    assert pounds(Decimal(exact)) == shown


def test_unknown_pounds_are_not_zero():
    assert pounds(None) == "not set"
