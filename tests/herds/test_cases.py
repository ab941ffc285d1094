"""Small invented files, in shapes that farms and agencies use, each with what it must give."""

import json
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

CASES = Path(__file__).parent / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())


@pytest.mark.parametrize("name", EXPECTED)
def test_the_command_gives_the_right_counts_or_asks(name, capsys):
    expected, refusal = EXPECTED[name], None
    try:
        call_command("herds", str(CASES / name), "--json", *expected.get("flags", []))
    except CommandError as error:
        refusal = error
    if refusal or "refused" in expected:
        assert refusal.returncode == 2
        assert (expected.get("refused") or expected["or_refused"]) in str(refusal).replace(name, "")
        return
    result = json.loads(capsys.readouterr().out)
    assert result["totals"].items() >= expected["totals"].items()
    assert all(n == "0" for key, n in result["totals"].items() if key not in expected["totals"])
    assert len(result["farms"]) == expected.get("farms", len(result["farms"]))
    assert result["year"] == expected.get("year", result["year"])
