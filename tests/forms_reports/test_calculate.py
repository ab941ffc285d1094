"""`aer calculate`. None of these tests may use the database."""

import io
import json
import os
import subprocess
import sys
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from aer.core.assets import ASSETS_DIR
from tests.forms_reports.printouts import AWKWARD_NAME, everything, own, workbook_rows
from tests.support.files import EXAMPLES, assert_gives_expected, examples
from tests.support.reports import data_with, process

DAIRY = EXAMPLES / "report-2007-dairy.json"
FEES = ("--fees", EXAMPLES / "illustrative-fees.json")


def calculate(*arguments):
    out, err = io.StringIO(), io.StringIO()
    call_command("calculate", *map(str, arguments), stdout=out, stderr=err)
    return out.getvalue(), err.getvalue()


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (tmp_path / "report.json").write_text(data.model_dump_json(), encoding="utf-8")
        return tmp_path / "report.json"

    return save


@pytest.mark.parametrize("example", examples("report"), ids=lambda path: path.stem)
def test_each_example_gives_its_expected_result(example):
    out, err = calculate(example, "--json", *(FEES if "priced" in example.name else ()))
    result = json.loads(out)
    assert_gives_expected(result, example)
    claims = ["large_manure_claim"] if "basin" in example.stem or "split" in example.stem else []
    assert ([finding["check"] for finding in result["findings"]], err) == (claims, "")


def test_the_table_gives_pounds_tons_and_the_lines_of_form_s():
    lines = [" ".join(line.split()) for line in calculate(DAIRY)[0].splitlines()]
    assert "Organic gases (VOC) 17,137.00 8.57 $2,820.42" in lines
    assert "8. Amount due (line 6 + line 7) $4,144.38" in lines


def test_the_table_labels_rates_that_are_missing_or_illustrative(saved):
    report = saved(data_with(process()))
    assert "A rate is not set for: Organic gases (VOC), Ammonia (NH3)" in calculate(report)[0]
    assert "Illustrative fee rates" in calculate(report, *FEES)[0]
    assert (
        json.loads(calculate(report, *FEES, "--json")[0])["schedule"]["standing"] == "illustrative"
    )


def test_a_name_that_the_terminal_cannot_show_does_not_stop_the_table(saved):
    terminal = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    call_command("calculate", str(saved(everything())), stdout=terminal)
    terminal.seek(0)
    assert "Pe?a" in terminal.read()


def test_findings_are_notes_and_do_not_fail(saved):
    report = saved(data_with(process(pollutants=[{"pollutant": "VOC", "factor": "11"}])))
    findings = json.loads(calculate(report, "--json")[0])["findings"]
    assert {(f["check"], f["level"], f["place"]) for f in findings} == {
        ("own_factor_unsupported", "error", "ES1-P1-VOC")
    }
    assert f"Note on ES1-P1-VOC: {findings[0]['message']}" in calculate(report)[0]


def test_the_workbook_has_a_sheet_for_each_form_with_numbers_as_numbers(tmp_path):
    calculate(DAIRY, "--xlsx", tmp_path / "out.xlsx")
    sheets = workbook_rows((tmp_path / "out.xlsx").read_bytes())
    assert list(sheets) == ["S", "X", "C", "CU", "B4", "TAC", "TACS", "ES"]
    header, first, *_ = (row for row in sheets["B4"] if row[4])
    cells = dict(zip(header, first, strict=True))
    assert (cells["Organic gases, lb (f)"], cells["VOC factor after control, lb"]) == (10197, 11.33)
    assert cells["Activity code (a)"] == "58a"
    subtotal = next(row for row in sheets["B4"] if row[0] == "1. Subtotal emissions (lb)")
    assert subtotal[header.index("Organic gases, lb (f)")] == 17137
    assert any(
        row[0] == "8. Amount due (line 6 + line 7)" and row[5] == 4144.38 for row in sheets["S"]
    )


def test_a_name_never_becomes_a_formula_in_the_workbook(saved, tmp_path):
    calculate(saved(everything()), *FEES, "--xlsx", tmp_path / "out.xlsx")
    sheets = workbook_rows((tmp_path / "out.xlsx").read_bytes())
    for name in ("X", "B4", "ES"):
        assert any(AWKWARD_NAME in row for row in sheets[name])
    assert all(rows[3][0].startswith("Illustrative") for rows in sheets.values())


def test_what_epa_would_reject_is_said_on_standard_error(tmp_path):
    sender = ("--cers-user", "example-user", "--cers-program", "EXAMPLE")
    out, err = calculate(DAIRY, "--json", "--cers", tmp_path / "out.xml", *sender)
    assert Decimal(json.loads(out)["fees"]["total"]) == Decimal("4144.38")
    assert "CERS: EPA would reject the facility. It has no latitude and longitude." in err
    assert b"PM25-PRI" in (tmp_path / "out.xml").read_bytes()
    assert b"<ProgramSystemCode>EXAMPLE<" in (tmp_path / "out.xml").read_bytes()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (data_with(process("swine"), year="2008"), r"processes\[0\].activity: .* has no 'swine'"),
        (data_with(process(unit="gal")), "unit: gal cannot be converted to head"),
        (data_with(process(throughput=None)), "throughput: required"),
        (data_with(process(), year="1999"), "year: unknown year '1999'"),
        (data_with(process(pollutants=[own("NH3", 1, recycled_lb=901)])), "recycled_lb: more than"),
    ],
)
def test_a_bad_report_is_refused_by_place_and_cause(saved, tmp_path, data, message):
    with pytest.raises(CommandError, match=f"report.json: .*{message}") as refusal:
        calculate(saved(data), "--xlsx", tmp_path / "out.xlsx")
    assert refusal.value.returncode == 2
    assert not (tmp_path / "out.xlsx").exists()


def test_a_bad_schedule_is_named(tmp_path):
    (tmp_path / "fees.json").write_text('{"format": 1, "toxics": {"NH3": {"rat": "1"}}}')
    with pytest.raises(CommandError, match=r"fees.json: toxics.NH3.rat: unknown key"):
        calculate(DAIRY, "--fees", tmp_path / "fees.json")


def test_no_file_is_written_unless_all_can_be(tmp_path):
    with pytest.raises(CommandError, match="cannot be written"):
        calculate(DAIRY, "--xlsx", tmp_path / "out.xlsx", "--cers", tmp_path / "no" / "out.xml")
    assert list(tmp_path.iterdir()) == []


def test_an_output_never_overwrites_the_report(saved):
    report = saved(data_with(process()))
    with pytest.raises(CommandError, match="given as both the report and --cers"):
        calculate(report, "--cers", report)


@pytest.mark.processes
def test_the_command_needs_no_set_up_and_makes_no_database(tmp_path):
    environment = {
        **os.environ,
        "AER_DATA_DIR": str(tmp_path),
        "DJANGO_SETTINGS_MODULE": "aer.settings",
    }
    command = [sys.executable, ASSETS_DIR / "manage.py", "calculate", DAIRY, "--json"]
    run = subprocess.run(command, capture_output=True, check=True, env=environment)
    assert json.loads(run.stdout)["fees"]["amount_due"] == "4144.38"
    assert list(tmp_path.glob("*.sqlite3")) == []
