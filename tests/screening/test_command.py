import json

import pytest
from django.core.management import CommandError, call_command

from tests.support.files import EXAMPLES, assert_gives_expected, examples, pdf_text

MIXED_FARM = EXAMPLES / "screening-mixed-farm.json"


@pytest.mark.parametrize("example", examples("screening"), ids=lambda path: path.stem)
def test_examples(example, capsys):
    call_command("screen", example, "--json")
    result = json.loads(capsys.readouterr().out)
    assert_gives_expected(result, example)
    assert len(result["tons"]["NOx"].partition(".")[2]) >= 6


def test_the_table_and_the_pdf_show_the_same_figures(tmp_path, capsys):
    call_command("screen", MIXED_FARM, "--pdf", tmp_path / "out.pdf")
    for text in (capsys.readouterr().out, pdf_text((tmp_path / "out.pdf").read_bytes())):
        for expected in ("14,677.55", "18.51", "4,921", "Not counted: engines under 50"):
            assert expected in text


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ({"milk_cow": 1}, "milk_cow: unknown key"),
        ({"chickens": -1}, "chickens: cannot be negative"),
        ({"engines": [{"fuel": "coal", "usage": 1}]}, r"engines\[0\].fuel"),
        ({"heaters": [{"fuel": "gasoline", "usage": 1}]}, r"heaters\[0\].fuel"),
        ({"gasoline_tanks": [{"capacity_gallons": 500}]}, "throughput_gallons: required"),
    ],
)
def test_bad_input_names_its_place_and_writes_nothing(entries, message, tmp_path):
    file = tmp_path / "in.json"
    file.write_text(json.dumps({"format": 1, **entries}))
    with pytest.raises(CommandError, match=message) as raised:
        call_command("screen", file, "--pdf", tmp_path / "out.pdf")
    assert raised.value.returncode == 2
    assert list(tmp_path.iterdir()) == [file]
