from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from aer.fields import AmountField, MoneyField, NumberField, PercentField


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


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("1.200", "Type 1,200 with a comma, or 1.2 for the decimal"),
        (" 9.000 ", "Type 9,000 with a comma, or 9 for the decimal"),
        ("239.616", "Type 239,616 with a comma, or 239.6160 for the decimal"),
        ("1.200,5", "Do you mean 1,200.5"),
        ("1.200.000", "Do you mean 1,200,000"),
        ("1 200", "Do you mean 1,200"),
        ("1,2", "Do you mean 1.2 or 1,200"),
    ],
)
def test_an_amount_that_reads_two_ways_is_a_question(typed, message):
    with pytest.raises(ValidationError, match=message):
        AmountField().clean(typed)


@pytest.mark.parametrize("typed", ["1.2", "0.192", "1.1250", "1200.000", "1,200.500", "12.50"])
def test_an_amount_that_reads_one_way_is_taken_and_shown_so(typed):
    field = AmountField()
    number = field.clean(typed)
    assert number == Decimal(typed.replace(",", "")) == field.clean(field.prepare_value(number))


def test_money_asks_too_but_a_rate_does_not():
    with pytest.raises(ValidationError, match="Do you mean 1,200"):
        MoneyField().clean("$1.200")
    assert MoneyField(places=12).clean("1.125") == Decimal("1.125")
