"""What each form shows, read from its layout."""

from dataclasses import replace
from decimal import Decimal

import pytest

from emissions.core.pollutants import CRITERIA, TOXICS
from forms_reports.core.column_widths import TYPE_SIZES, fit
from forms_reports.core.forms import TITLES, lay_out, names_in_package
from forms_reports.core.printout import Printout
from forms_reports.core.statement import build_statement
from forms_reports.core.surcharges import Surcharge
from tests.forms_reports.printouts import (
    SIGNATURE,
    every_pollutant,
    everything,
    example,
    own,
    priced,
)
from tests.support.reports import data_with, process, statement_of


def rows(printout, name, table=0):
    return [[cell.text for cell in row.cells] for row in lay_out(printout, name).tables[table].rows]


def lines(printout):
    return dict(rows(printout, "S", 1))


def amounts(printout):
    return list(lines(printout).values())


def entries(printout):
    return {
        (f.title, label): text for f in lay_out(printout, "X").fields for label, text in f.entries
    }


def test_the_package_has_form_s_on_top_and_no_empty_b_form():
    statement = example("priced-equipment").statement
    expected = ["S", "X", "C", "CU", "B1U", "B2", "B4", "B4U", "TAC", "TACS", "ES"]
    assert names_in_package(statement) == expected


@pytest.mark.parametrize(
    ("name", "letters"),
    [
        ("B4", "abcdefghijk"),
        ("TAC", "abcdefghi"),
        ("TACS", "abcdefghi"),
        ("C", "abcdefg"),
        ("S", "abcde"),
    ],
)
def test_columns_keep_the_districts_letters(name, letters):
    columns = lay_out(example("2007-dairy"), name).tables[0].columns
    assert "".join(column.letter for column in columns) == letters


def test_the_worked_dairy_reads_as_the_districts_completed_forms():
    dairy = example("2007-dairy")
    b4 = rows(dairy, "B4")
    assert b4[0] == ["B4-1", "58a", "Y", "1127", "900.00", "22", "10,197.00", *[""] * 4, "3,204.00"]
    assert lay_out(dairy, "B4").tables[0].rows[0].cells[6].note == "11.33"
    assert [(row[1], row[-1]) for row in b4[3:]] == [
        *[("17,137.00", "7,476.00")] * 2,
        ("8.57", "3.74"),
    ]
    assert rows(dairy, "TAC")[0][2:10] == [
        "32",
        "7664417",
        "900",
        "22",
        "51",
        "0.115",
        "40,621.5",
        "N",
    ]
    assert rows(dairy, "TACS")[0][-3:] == ["66,198", "$0.02", "$1,323.96"]
    assert rows(dairy, "C")[3] == ["4. Form B4", "8.57", *[""] * 5, "3.74"]
    assert rows(dairy, "S")[0] == ["Organic gases", "8.57", "0.00", "", "9", "$2,820.42"]
    assert amounts(dairy)[:3] == ["$2,820.42", "$1,323.96", "$4,144.38"]


@pytest.mark.parametrize("name", TITLES)
def test_every_row_fills_its_table_even_in_an_empty_or_unfinished_report(name):
    unfinished = data_with(
        process(None, None), process("58a", None), process("engine_gasoline", 1, unit="head")
    )
    for data in (everything(), data_with(), unfinished):
        form = lay_out(priced(data), name)
        for table in form.tables:
            assert {sum(cell.span for cell in row.cells) for row in table.rows} <= {
                len(table.columns)
            }
            assert sum(fit(table, form.is_wide).percents) == pytest.approx(100, abs=0.1)


def test_no_pollutant_is_dropped():
    printout = priced(every_pollutant())
    assert rows(printout, "B4")[0][6:] == ["150.00"] * len(CRITERIA)
    assert rows(printout, "C")[-1][1:] == ["0.08"] * len(CRITERIA)
    names = [toxic.name for toxic in TOXICS.values()]
    assert [row[1] for row in rows(printout, "TAC")] == names
    assert [row[1] for row in rows(printout, "TACS")[: len(names)]] == names


def test_tacs_shows_the_recycling_credit_and_all_three_parts_of_the_fee():
    _, benzene, *_, base, devices, total = rows(priced(everything()), "TACS")
    assert benzene[2:] == [
        "B2-1: 2.300778; B3U-1: 10",
        *["12.300778"] * 2,
        "4.25",
        "8.050778",
        "$10.00",
        "$80.51",
    ]
    assert base == ["Base fee for the facility", "$100.00"]
    assert devices == ["Device fee for 2 sources: ES2, ES3", "$600.00"]
    assert total[-1] == "$2,574.66"


def test_own_factors_upsets_substances_and_the_status_are_printed():
    printout = priced(everything())
    assert rows(printout, "B4", 1) == [
        [
            "B4-1",
            "Methane",
            "240",
            "head",
            "None",
            "Source test",
            "Test of May 2025",
            "stack test.pdf",
        ]
    ]
    assert rows(printout, "B3U", 1)[0][4] == "Included in the factor; 30% is recorded only"
    assert rows(printout, "TAC", 2) == [["Chlorine", "7782505", "", "12.5", ""]]
    assert rows(printout, "ES", 1)[2][:4] == ["ES2-P1", "B2-1", "Engine, diesel", "Upset"]
    assert entries(printout)["Operation", "Status"] == "Sold, as of November 3, 2025"
    assert entries(printout)["Operation", "New owner"] == "Example Buyer"


def test_a_factor_in_another_unit_than_the_throughput_names_its_unit():
    cells = lay_out(example("priced-equipment"), "B2").tables[0].rows[0].cells
    assert (cells[5].text, cells[6].note) == ("gal", "48.703/kgal")


def test_a_rate_that_is_not_set_never_reads_as_zero():
    printout = Printout(statement_of(data_with(process(), submitted_on="2026-05-02")))
    unset, zero = "rate not set", "$0.00"
    assert amounts(printout)[:8] == [unset, unset, unset, zero, zero, unset, unset, unset]
    assert "$" not in " ".join(lines(printout))
    assert rows(printout, "TACS")[0][-2:] == ["not set", unset]


def test_a_fee_with_some_rates_missing_is_a_minimum():
    printout = Printout(statement_of(data_with(process(throughput=3000), year="2006-07")))
    assert amounts(printout)[:3] == ["at least $7,521.12", "$3,060.00", "at least $10,581.12"]
    assert "Particulate matter (PM)" in lay_out(printout, "S").notes[0]


def test_overpaid_installments_show_as_a_credit():
    data = data_with(process(throughput=10), installments={"toxics": "100"})
    assert lines(priced(data))["8. Amount due (line 6 + line 7): a credit"] == "-$77.80"


def test_an_amendments_surcharge_is_set_out_under_line_7():
    first = example("2007-dairy").statement
    raised = [Surcharge(days_late=40, share=Decimal("0.15"), base=Decimal(1000))]
    amended = build_statement(first.report, first.year, first.edition, first.schedule, raised)
    shown = lines(Printout(amended))
    terms = "15% of $1,000.00, 40 days after the due date"
    label = f"Of line 7, for an amendment that raised the fee: {terms}"
    assert shown[label] == shown["7. Late payment surcharge"] == "$150.00"
    assert shown["8. Amount due (line 6 + line 7)"] == "$4,294.38"


def test_form_x_names_who_signed_and_when_in_pacific_time():
    draft = example("2007-dairy")
    signed = replace(draft, signature=SIGNATURE)
    section = "Declaration and authorized signature"
    assert entries(draft)[section, "Signature"].startswith("Not signed")
    shown = entries(signed)
    assert shown[section, "Date"] == "May 1, 2026, 23:59:00 Pacific time (PDT)"
    assert shown[section, "SHA-256 of the copy of record, version 2"] == SIGNATURE.sha256
    assert shown[section, "Reason for this version"] == "Recounted the herd"
    assert shown["Preparer", "Marked ready by"] == "Example Preparer"
    assert shown["Preparer", "Marked ready on"] == "January 15, 2026, 09:00:00 Pacific time (PST)"
    assert lines(signed)["9. Amount enclosed, check number 1234"] == "$100.50"


def test_type_shrinks_only_for_figures_that_need_the_room():
    def size(factor):
        factors = [own(key, factor) for key in CRITERIA]
        data = data_with(process("custom", 10**9, unit="hour", pollutants=factors))
        return fit(lay_out(priced(data), "B4").tables[0], is_wide=True).type_size

    assert size("0.00001") == TYPE_SIZES[0] > size("10") > size(10**9) == TYPE_SIZES[-1]
