from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from aer.fields import MoneyField, NumberField, PercentField


@pytest.mark.parametrize("typed", ["1,200", " 1200 ", "1200.0", "1,200.00", "+1200"])
def test_usual_spellings_are_one_number(typed):
    assert str(NumberField().clean(typed)) == "1200"


@pytest.mark.parametrize("typed", ["1,2", "0,500", "12,00", "NaN", "1e3", "1_000", "abc", "١٢"])
def test_anything_doubtful_is_refused(typed):
    with pytest.raises(ValidationError, match="Enter a number"):
        NumberField().clean(typed)


@pytest.mark.parametrize(
    ("typed", "message"),
    [("-1", "negative"), ("1000000001", "more than 1,000,000,000"), ("0.1234567", "6 decimal")],
)
def test_limits_are_stated(typed, message):
    with pytest.raises(ValidationError, match=message):
        NumberField().clean(typed)


def test_zero_is_not_blank():
    field = NumberField(required=False)
    assert (field.clean("0"), field.clean(" ")) == (0, None)


def test_money_may_carry_its_sign():
    assert MoneyField().clean("$1,500.25") == Decimal("1500.25")


@pytest.mark.parametrize(
    ("typed", "share"),
    [("50", "0.5"), ("50 %", "0.5"), ("100", "1"), ("0", "0"), ("0.5%", "0.005")],
)
def test_a_percentage_becomes_a_share_and_shows_again_as_typed(typed, share):
    field = PercentField()
    assert field.clean(typed) == Decimal(share)
    assert field.clean(field.prepare_value(Decimal(share))) == Decimal(share)


def test_a_fraction_typed_as_a_percentage_is_queried():
    with pytest.raises(ValidationError, match="Type 50 if you mean 50%"):
        PercentField().clean("0.5")
