"""`settle` by itself. Days count from the due date, and every fee is for ammonia unless named."""

from datetime import UTC, datetime, time, timedelta
from decimal import Decimal

import pytest

from emissions.core.editions import shipped_years
from forms_reports.core.earlier_rule import earlier_surcharges_on
from forms_reports.core.fees import price
from forms_reports.core.history import History, ReportedFee
from forms_reports.core.ledger import Ledger, Paid, Relief, WriteOff
from forms_reports.core.pounds import Billable, ToxicPounds
from forms_reports.core.schedules import NO_RATES, RULE_301, Schedule
from forms_reports.core.settlement import settle
from forms_reports.core.surcharges import amendment_surcharge, late_surcharge

YEAR = shipped_years()["2025"]
NO_POUNDS = Billable({}, {}, {})


def day(number):
    return datetime.combine(YEAR.due, time(12), UTC) + timedelta(days=number)


def version(fee, signed, awaited=(), **others):
    lines = {key: Decimal(amount) for key, amount in {"NH3": fee, **others}.items()}
    return ReportedFee(day(signed), NO_POUNDS, lines, awaited)


def paid(amount, on, kind="payment"):
    return Paid(Decimal(amount), day(on).date(), day(on) - timedelta(hours=1), kind)


def relief(amount, versions=1):
    return Relief(amount and Decimal(amount), versions)


def made_on(versions, write_off):
    """With no audit, its pounds are those of the last version that it reaches."""
    last, *later = versions[write_off.versions - 1 :]
    replaced_at = later[0].signed_at if later else None
    return WriteOff(write_off.amount, write_off.versions, NO_POUNDS, replaced_at, last.total())


def settled(*versions, fee=None, money=(), waivers=(), write_offs=(), **rule):
    fee = versions[-1].total() if fee is None else Decimal(fee)
    ledger = Ledger(tuple(money), tuple(waivers), tuple(made_on(versions, w) for w in write_offs))
    return settle(fee, versions, ledger, YEAR, RULE_301.surcharges, **rule)


@pytest.mark.parametrize(
    ("money", "base"),
    [
        ([paid(400, 0)], 600),
        ([paid("0.40", 0)], Decimal("999.60")),
        ([paid(400, 1)], 1000),
        ([paid(1500, -1)], 0),
        ([paid(400, -1), paid(-100, 5)], 700),
        ([paid(400, -1), paid(-100, 11)], 600),
        ([paid(400, 1), paid(-400, 5)], 1000),
    ],
)
def test_a_late_original_pays_on_what_had_not_come_by_the_due_date(money, base):
    late = settled(version(1000, 10), money=money).late

    assert (late.days_late, late.base) == (10, base)


def test_a_lower_fee_in_force_lowers_every_surcharge_and_a_higher_one_adds_none():
    versions = version(1000, 10), version(2000, 20)

    assert [settled(*versions, fee=fee).surcharge for fee in (400, 1200, 9000)] == [20, 80, 200]


def test_an_amendment_answers_only_for_what_is_above_the_highest_fee_before_it():
    versions = version(1000, 0), version(2000, 0), version(500, 5), version(2100, 10)

    (part,) = settled(*versions).amendments

    assert (part.days_late, part.base) == (10, 100)


@pytest.mark.parametrize(
    ("versions", "money", "surcharge"),
    [
        ([version(1000, 0, ["NH3"]), version(1100, 10)], 0, 0),
        ([version(1000, 0, ["NH3"]), version(2000, 10)], 1000, 150),
        ([version(1000, 0), version(1000, 400, ["lead"], lead=500)], 0, 0),
        ([version(1000, 0), version(1200, 400, ["lead"], lead=500)], 0, 100),
        ([version(1000, 0), version(1100, 10, ["lead"], lead=500)], 1000, 0),
        ([version(1000, 0, ["lead"], lead=500), version(1200, 400, ["lead"], lead=600)], 0, 100),
        ([version(0, 0, lead=9), version(0, 0, lead=1), version(8, 400, ["lead"], lead=9)], 0, 4),
        ([version(1000, 10, ["NH3"])], 0, 50),
    ],
)
def test_dollars_that_had_no_rate_when_first_reported(versions, money, surcharge):
    assert settled(*versions, money=[paid(money, 0)]).surcharge == surcharge


@pytest.mark.parametrize(
    ("waivers", "waived"),
    [
        ([relief(20)], 20),
        ([relief(20), relief(20)], 40),
        ([relief(500)], 50),
        ([relief(None)], 50),
        ([relief(500), relief(30, 2)], 80),
        ([relief(None, 2)], 200),
    ],
)
def test_a_waiver_reaches_the_versions_signed_before_it(waivers, waived):
    settlement = settled(version(1000, 10), version(2000, 20), waivers=waivers)

    assert (settlement.waived, settlement.surcharge) == (waived, 200 - waived)


@pytest.mark.parametrize(("reach", "base"), [(1, 950), (2, 1000)])
def test_no_money_goes_to_a_surcharge_that_had_been_waived(reach, base):
    versions, waivers = (version(1000, 10), version(2000, 20)), [relief(50, reach)]

    assert settled(*versions, money=[paid(1050, 15)], waivers=waivers).amendments[0].base == base


LATE, RAISED, LOWERED = version(1000, 10), version(2000, 20), version(400, 20)


@pytest.mark.parametrize(
    ("versions", "more", "written_off"),
    [
        ([LATE], {}, 1050),
        ([LATE], {"money": [paid(300, 30)]}, 750),
        ([LATE], {"money": [paid(3000, 30)]}, 0),
        ([LATE], {"waivers": [relief(50)]}, 1000),
        ([LATE], {"write_offs": [relief(100), relief(200)]}, 300),
        ([LATE, LOWERED], {}, 420),
        ([LATE, RAISED], {"money": [paid(300, 15)]}, 750),
        ([LATE, RAISED], {"money": [paid(300, 25)]}, 1050),
        ([LATE, RAISED], {"money": [paid(2000, 25)]}, 200),
        ([LATE, RAISED], {"money": [paid(300, 15), paid(-300, 25)]}, 1050),
        ([LATE, RAISED], {"write_offs": [relief(1050), relief(1150, 2)]}, 2200),
        ([LATE, RAISED, version(3000, 30)], {"write_offs": [relief(9000, 2)]}, 2200),
    ],
)
def test_a_write_off_never_passes_the_debt_that_it_was_for(versions, more, written_off):
    assert settled(*versions, **{"write_offs": [relief(1050)], **more}).written_off == written_off


@pytest.mark.parametrize(
    ("money", "lines"),
    [
        ([paid(5, 0, "criteria"), paid(3, 0, "toxics"), paid(9, 0), paid(-9, 0)], (5, 3)),
        ([paid(5, 0, "criteria"), paid(3, 0, "toxics"), paid(-2, 0)], (5, 1)),
        ([paid(5, 0, "criteria"), paid(3, 0, "toxics"), paid(-9, 0)], (0, 0)),
    ],
)
def test_installments_are_net_of_refunds(money, lines):
    installments = Ledger(tuple(money)).installments

    assert (installments.criteria, installments.toxics) == lines


@pytest.mark.parametrize(
    ("versions", "money", "surcharge"),
    [
        ([LATE], [paid(400, 0)], 50),
        ([LATE], [paid(400, 9, "toxics"), paid(100, 9, "criteria")], 25),
        ([version(1000, 0), RAISED], [], 300),
        ([version(1000, 0), RAISED], [paid(1800, 0)], 0),
        ([version(1000, 0), version(1000, 400)], [], 0),
        ([version(1000, 0), RAISED, version(3000, 400)], [paid(1000, 0)], 650),
        ([version(1000, 0), RAISED, version(1200, 30)], [paid(1000, 0)], 30),
        ([LATE, RAISED], [], 200),
        ([LATE, RAISED], [paid(1050, 15)], 200),
        ([version(1000, 0, ("NH3",)), RAISED], [], 150),
        ([version(1000, 0, ("NH3",)), version(2000, 400, ("NH3",))], [], 0),
    ],
)
def test_the_earlier_rule_gives_what_release_1_0_did(versions, money, surcharge):
    assert settled(*versions, money=money, rule=earlier_surcharges_on).surcharge == surcharge


def test_a_correction_keeps_the_date_and_the_waits_of_what_it_corrects():
    history = History(YEAR, (LATE, version(2000, 20, ("NH3",))))

    corrected = history.corrected_by(version(3000, 500, ("lead",)))

    assert corrected.versions == (LATE, version(3000, 20, ("NH3", "lead")))


def test_a_toxic_with_no_rate_may_yet_bring_the_flat_fees():
    benzene = Billable({}, {}, {"benzene": ToxicPounds(Decimal(3), Decimal(0), (1, 2))})
    amounts = {"toxics_base_fee": 100, "toxics_device_fee": 30, "toxics_potency_rate": 2}
    rates = Schedule(format=1, toxics={"benzene": {"potency": 1}}, **amounts)
    unpriced = ReportedFee.of(day(0), benzene, price(benzene, NO_RATES))

    (priced,) = History(YEAR, (unpriced,)).repriced(rates).versions

    assert (priced.lines, priced.total(priced.awaited)) == ({"benzene": 6, "flat": 160}, 0)


@pytest.mark.parametrize(
    ("fee", "money", "days", "amount"),
    [(2000, 0, 1, 150), (2000, 1500, 1, 75), (2000, 1800, 1, 0), (2000, 0, -1, 0), (900, 0, 1, 0)],
)
def test_one_amendment_by_itself(fee, money, days, amount):
    figures = map(Decimal, (1000, fee, money))

    assert (
        amendment_surcharge(*figures, YEAR.due, day(days).date(), RULE_301.surcharges).amount
        == amount
    )


def test_a_surcharge_is_rounded_half_up_to_the_cent():
    assert str(settled(version("100.10", 10)).late.amount) == "5.01"


@pytest.mark.parametrize(("extended", "due"), [(None, 0), (-5, 0), (0, 0), (5, 5)])
def test_an_extension_counts_only_where_it_is_later(extended, due):
    ledger = Ledger(extended_to=None if extended is None else day(extended).date())

    year = ledger.year_due([YEAR.but(due=day(-9).date()), YEAR])

    assert (year.due, year.citation == YEAR.citation) == (day(due).date(), not due)


def test_less_than_a_dollar_after_the_due_date_is_no_refund():
    assert settled(LATE, money=[paid("0.40", 5)]).late.base == 1000


def test_a_fee_adds_both_kinds_of_tons_weighs_potency_and_ends_at_the_cent():
    tons = {"VOC": Decimal("2.50"), "PM": Decimal(1)}, {"VOC": Decimal(2)}
    lead = ToxicPounds(Decimal(3), Decimal(0), (1,))
    none_left = ToxicPounds(Decimal(3), Decimal(3), (2,))
    rates = Schedule(
        format=1,
        criteria={"VOC": {"free_tons": 3, "tiers": [{"rate": "0.0125"}]}},
        toxics={"lead": {"potency": 4}, "benzene": {"potency": 1}},
        toxics_potency_rate=10,
    )

    fees = price(Billable(*tons, {"benzene": none_left, "lead": lead}), rates)

    by_key = {line.key: line for line in fees.criteria_fees}
    assert (by_key["VOC"].tons, by_key["PM"].billable_tons) == (Decimal("4.50"), 0)
    assert fees.lines == {"VOC": Decimal("0.03"), "lead": 120}
    assert fees.flat_toxic_fees.source_numbers == (1,)


def test_tons_with_no_rate_are_named_from_the_first():
    (voc, *_) = price(Billable({"VOC": Decimal(5)}, {}, {}), NO_RATES).criteria_fees

    assert [(each.first_ton, each.last_ton, each.rate) for each in voc.charges] == [(1, 5, None)]


@pytest.mark.parametrize("filed", [None, day(-3).date()])
def test_a_report_file_that_is_early_or_undated_is_on_time(filed):
    late = late_surcharge(Decimal(1000), YEAR.due, filed, RULE_301.surcharges)

    assert (late.days_late, late.amount) == (0, 0)
