import json

import pytest
from django.core.management import CommandError, call_command

from tests.herds.sheets import TABLE, as_text, as_xlsx


@pytest.fixture
def herds(tmp_path, capsys):
    def run(content, *options):
        (tmp_path / "herds.csv").write_bytes(content)
        call_command("herds", str(tmp_path / "herds.csv"), *options)
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize("options", [(), ("--year", "2023")])
def test_the_water_boards_file(herds, reference_dir, options):
    content = (reference_dir / "data/herds-2023.csv").read_bytes()
    result = json.loads(herds(content, "--json", *options))
    assert (len(result["farms"]), result["year"]) == (65, "2023")
    assert list(result["totals"].values()) == ["43542", "9707", "16867", "13776"]
    assert result["notes"] == ["Row 68 holds totals. They match the rows, and are not counted."]
    assert sum('"Other" animals' in warning for warning in result["warnings"]) == 13
    assert sum("part of the year" in warning for warning in result["warnings"]) == 13
    assert len(result["warnings"]) == 26


def test_a_table_for_people_whatever_the_file_is_called(herds):
    *_, totals = herds(as_xlsx(TABLE)).splitlines()
    assert totals.split() == ["Total", "2", "farms", "1,290", "165", "1,360", "20"]


def test_an_unknown_column_is_named_and_can_be_mapped(herds):
    content = as_text([["Name", "Calves", "Springers"], ["A", 1, 5]])
    with pytest.raises(
        CommandError, match=r'C \(Springers\) could not .* --map "springers=MEANING"'
    ):
        herds(content)
    mapped = json.loads(herds(content, "--json", "--map", "Springers=heifers"))
    assert mapped["totals"]["heifers"] == "5"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ((), r"herds.csv: Row 2, column B \(Calves\)"),
        (("--year", "last"), "not one like 2023"),
        (("--map", "Calves"), "HEADING=MEANING"),
        (("--map", "Calves=cats"), 'cannot be "cats"'),
        (("--map", "Cavles=heifers"), 'no column or class called "Cavles"'),
    ],
)
def test_bad_input_exits_with_status_2(herds, options, cause):
    with pytest.raises(CommandError, match=cause) as refusal:
        herds(b"Name,Calves\nA,some\n", *options)
    assert refusal.value.returncode == 2
