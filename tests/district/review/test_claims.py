"""What the reviewer sees of claims, averages and an import's doubts."""

import pytest
from django.urls import reverse

from forms_reports.core.claim_worth import priced_claims
from forms_reports.core.schedules import illustrative_schedule
from tests.district.review.farms import words
from tests.support.filing import filing_of, sign
from tests.support.reports import data_with, example_data, process, statement_of, store_report

BACKED = {"source": "source_test", "comment": "Test of May"}


def fee(*processes):
    return statement_of(data_with(*processes), illustrative_schedule()).bill.total


def test_recycling_all_the_ammonia_of_the_worked_example():
    data = example_data("2007-dairy")
    document = data.plain()
    for row, result in zip(
        document["sources"][0]["processes"], statement_of(data).results, strict=True
    ):
        row["pollutants"] = [{"pollutant": "NH3", "recycled_lb": result.emission("NH3").pounds}]
    priced = priced_claims(statement_of(data.checked(document)))
    recycled = [worth for claim, worth in priced.each if claim.is_large]
    # 40,621.5, 9,027 and 16,549.5 lb, each billed as whole pounds at two cents.
    assert [str(worth.fee) for worth in recycled] == ["812.44", "180.54", "331.00"]
    assert sum(worth.pounds["NH3"] for worth in recycled) == 66198


@pytest.mark.parametrize(
    "claimed",
    [
        {"disposal": {"digester": 100}},
        {"bmp": True},
        {"pollutants": [{"pollutant": "VOC", "factor": 1, **BACKED}]},
        {"pollutants": [{"pollutant": "PM", "control": "0.9", **BACKED}]},
    ],
)
def test_a_claim_is_worth_what_the_fee_would_rise_without_it(claimed):
    statement = statement_of(data_with(process("58a", 4300, **claimed)), illustrative_schedule())
    ((_, worth),) = priced_claims(statement).each
    assert worth.fee == fee(process("58a", 4300)) - statement.bill.total > 0


def test_a_higher_factor_is_no_claim():
    higher = process(pollutants=[{"pollutant": "VOC", "factor": 13, **BACKED}])
    assert priced_claims(statement_of(data_with(higher))).each == []


def test_nor_is_an_own_control_below_the_practices():
    own = {"pollutant": "VOC", "control": "0.05", **BACKED}
    data = data_with(process(disposal={"digester": 100}, pollutants=[own]))
    assert [claim.reference for claim, _ in priced_claims(statement_of(data)).each] == [
        "Cattle manure"
    ]


def test_a_claim_without_rates_is_never_worth_nothing():
    statement = statement_of(data_with(process(disposal={"digester": 100})))
    ((_, worth),) = priced_claims(statement).each
    assert (worth.in_dollars, worth.pounds["NH3"]) == ("rates not set", 66600)


def test_the_review_page(facility, signer, staff, rates):
    cows = process("58a", 4300, disposal={"digester": 100}, monthly_counts=[4300] * 12)
    data = data_with(
        cows,
        manure_evidence={"cattle": {"destination": "Example <b>Digester</b>"}},
        import_warnings=[{"message": "1,129 steers were not counted."}],
    )
    report = store_report(facility, data)
    sign(report, signer)
    page = words(staff.get(reverse("review:report", args=[report.pk])))
    worth = fee(process("58a", 4300)) - fee(cows)
    assert f"Off the fee: ${worth:,}" in page
    assert "The farm says: Example <b>Digester</b>" in page
    assert "51,600 ÷ 12 monthly counts = 4,300" in page
    assert "1,129 steers were not counted." in page
    assert not filing_of(report).is_clean
