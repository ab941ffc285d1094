import pytest

from forms_reports.core.forms import package
from forms_reports.core.printout import Printout
from forms_reports.core.workings import NoSuchFigure, explain
from tests.forms_reports.printouts import SIGNATURE, every_pollutant, everything, example, priced
from tests.support.reports import data_with, process, statement_of

PRINTOUTS = {
    "worked dairy": lambda: example("2007-dairy"),
    "everything": lambda: priced(everything(), SIGNATURE),
    "every pollutant": lambda: priced(every_pollutant()),
    "no rates": lambda: Printout(statement_of(everything())),
    "unfinished": lambda: priced(
        data_with(process("58a", None), process("boiler_propane", 1, unit="head"))
    ),
    "empty": lambda: priced(data_with()),
}


def figure_cells(printout):
    for form in package(printout):
        for table in form.tables:
            for row in table.rows:
                columns = iter(table.columns)
                for cell in row.cells:
                    column = [next(columns) for _ in range(cell.span)][-1]
                    if cell.is_figure:
                        yield column, cell


def inputs(working):
    return {
        entry.label: (entry.text, entry.citation and entry.citation.standing)
        for entry in working.inputs
    }


@pytest.mark.parametrize("name", PRINTOUTS)
def test_all_pounds_tons_and_dollars_open_a_working_that_ends_in_the_same_figure(name):
    printout = PRINTOUTS[name]()
    for column, cell in figure_cells(printout):
        is_amount = column.heading.endswith((", lb", ", tons")) or "$" in cell.text
        assert cell.working or not is_amount, f"{column.heading}: {cell.text}"
        if cell.working and "rate" not in column.heading and column.heading != "Recycled, lb":
            result = explain(printout, cell.working).result
            # The working of a toxic keeps the zeros that its form drops.
            in_full = f"{cell.value:,f}" if cell.brief else cell.text
            assert result in (cell.text, f"{in_full} lb", f"{cell.text} tons")


@pytest.mark.parametrize("name", PRINTOUTS)
def test_each_input_that_is_a_figure_links_down_to_that_figure(name):
    printout = PRINTOUTS[name]()
    waiting, seen = ["line.8"], set()
    while waiting:
        for entry in explain(printout, waiting.pop()).inputs:
            if entry.working and entry.working not in seen:
                assert explain(printout, entry.working).result == entry.text
                seen.add(entry.working)
                waiting.append(entry.working)
    billed = {
        f"row.{row.result.reference}.{emission.key}"
        for row in printout.statement.rows
        for emission in row.result.emissions
        if emission.pounds is not None and emission.key != "CH4"
    }
    assert {figure for figure in seen if figure.startswith("row.")} == billed


def test_a_row_shows_its_factors_source_and_the_2007_rounding():
    working = explain(example("2007-dairy"), "row.ES1-P1.VOC")
    assert inputs(working) == {
        "Throughput": ("900 head", None),
        "Emission factor": ("12.8 lb per head", "published"),
        "Control: Spread on land": ("11.5%", "published"),
    }
    assert working.formula[1:] == [
        "12.8 × (1 − 0.115) rounds to 11.33",
        "900 × 11.33 = 10,197.00 lb",
    ]
    assert "June 2007 guideline rounds the factor" in working.rounding


def test_a_row_shows_split_manure_conversions_and_own_factors():
    printout = priced(everything())
    assert (
        "control = 60% × 11.5% + 40% × 50% = 26.9%" in explain(printout, "row.ES1-P1.NH3").formula
    )
    assert inputs(explain(printout, "row.ES2-P1.benzene"))["Throughput in mmbtu"] == (
        "2,466 mmbtu",
        "published",
    )
    assert inputs(explain(printout, "row.ES2-P1.SOx"))["Emission factor"][1] == "derived"
    assert "stack test.pdf" in explain(printout, "row.ES1-P1.CH4").inputs[1].note
    assert "only recorded" in explain(printout, "row.ES3-P1.VOC").inputs[-1].note


def test_a_fee_gives_the_standing_of_its_free_tons_tiers_and_rate():
    working = explain(example("2007-dairy"), "fee.VOC")
    assert inputs(working) == {
        "Tons as billed": ("9 tons", None),
        "Free tons": ("3", "provisional"),
        "Tiers end at": ("25 and 75 tons", "provisional"),
        "Rate for tons 4 to 9": ("$470.07", "derived"),
    }
    assert "Tons 4 to 9: 6 × $470.07 = $2,820.42" in working.formula


def test_tons_under_the_threshold_say_why_they_are_not_rounded_up():
    working = explain(example("2007-dairy"), "billed.PM")
    assert inputs(working)["Threshold"] == ("4 tons", "published")
    assert (working.result, working.formula[0]) == ("0 tons", "3.74 tons + 0.00 tons = 3.74 tons")


def test_a_late_surcharge_shows_its_days_and_share():
    working = explain(priced(everything()), "line.7")
    assert inputs(working)["Surcharge for filing late"] == ("15%", "provisional")
    assert working.formula[0].startswith("Filed 45 days after the due date: 15% × $5,424.41")


@pytest.mark.parametrize(
    "figure",
    [
        *("", "line", "line.9", "line.²", "row.ES9-P9.VOC", "row.ES1-P1.NOx", "tons.B1.VOC"),
        *("total.C.NH3", "net.lead", "fee.CH4", "flat.base", "enclosed", "substance.1.used"),
    ],
)
def test_a_figure_that_the_report_lacks_has_no_working(figure):
    with pytest.raises(NoSuchFigure):
        explain(example("2007-dairy"), figure)
