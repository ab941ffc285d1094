from decimal import Decimal
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from aer.core.decimals import round_to
from emissions.core.editions import shipped_edition
from forms_reports.core.result import result_document
from forms_reports.core.schedules import illustrative_schedule
from tests.support.reports import data_with, process, statement_of

LIVESTOCK = ["58a", "58b", "58c", "58d", "58e", "58f", "59a", "59b"]
EQUIPMENT = ["boiler_natural_gas", "boiler_diesel", "engine_diesel", "tank_gasoline"]
PRACTICES = [practice.key for practice in shipped_edition("2022").practices]

amounts = st.decimals(0, 20_000, places=2)
splits = st.builds(
    lambda keys, share: {keys[0]: share, keys[1]: 100 - share},
    st.permutations(PRACTICES),
    st.integers(0, 100),
)
herds = st.builds(process, st.sampled_from(LIVESTOCK), amounts, disposal=splits, bmp=st.booleans())
machines = st.builds(process, st.sampled_from(EQUIPMENT), amounts)
sources = st.lists(
    st.fixed_dictionaries(
        {
            "category": st.sampled_from(["other", "internal_combustion", "external_combustion"]),
            "permitted": st.booleans(),
            "processes": st.lists(herds | machines, min_size=1, max_size=4),
        }
    ),
    min_size=1,
    max_size=4,
)
years = st.sampled_from(["2006-07", "2025"])


def priced(sources, year):
    return statement_of(data_with(sources=sources, year=year), illustrative_schedule())


@given(sources, years, herds, amounts)
def test_more_animals_never_lower_the_fee(sources, year, herd, more):
    larger = {**herd, "throughput": herd["throughput"] + more}
    before, after = (priced([*sources, {"processes": [h]}], year).bill for h in (herd, larger))
    assert after.total >= before.total


@given(sources, years, st.randoms())
def test_row_order_never_changes_a_total(sources, year, random):
    shuffled = [
        {**source, "processes": random.sample(source["processes"], len(source["processes"]))}
        for source in random.sample(sources, len(sources))
    ]
    assert result_document(priced(shuffled, year)) == result_document(priced(sources, year))


@given(sources, years)
def test_each_forms_rows_add_up_to_its_total(sources, year):
    statement = priced(sources, year)
    forms = statement.b_forms.values()
    for form in forms:
        rows = [emission for row in form.rows for emission in row.result.criteria]
        assert set(form.pounds) == {emission.key for emission in rows}
        for key, pounds in form.pounds.items():
            assert pounds == sum(emission.pounds for emission in rows if emission.key == key)
            assert form.tons[key] == round_to(pounds / 2000, 2)
    for line in statement.criteria_fees:
        assert line.permitted_tons == sum(f.tons.get(line.key, 0) for f in forms if f.permitted)
        assert line.tons == sum(form.tons.get(line.key, 0) for form in forms)
    for line in statement.toxic_fees:
        assert line.gross_lb == sum(e.pounds for _, e in statement.toxic_rows if e.key == line.key)
    flat = statement.flat_toxic_fees
    fees = sum(line.fee for line in (*statement.criteria_fees, *statement.toxic_fees))
    assert statement.bill.total == fees + (flat.base_fee + flat.device_fees if flat else 0)


@given(st.integers(0, 10**9))
def test_a_unit_conversion_rounds_as_exact_fractions_do(therms):
    boiler = data_with(process("boiler_natural_gas", therms, unit="therm"))
    hundredths = Fraction(therms, 10) / 1020 * Fraction("7.6") * 100
    assert statement_of(boiler).pounds["PM"] == Decimal(int(hundredths + Fraction(1, 2))) / 100
