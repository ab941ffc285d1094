"""What the commands that read one file and write others have in common."""

from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from tests.support.files import EXAMPLES

REPORT = EXAMPLES / "report-2007-dairy.json"


@pytest.mark.parametrize("output", ["in", "./folder/../in", "link", "linked/../in"])
@pytest.mark.parametrize(
    "command",
    [
        ["inventory", "in", "--ff10"],
        ["inventory", "--herds", "in", "--year", "2023", "--xlsx"],
        ["screen", "in", "--pdf"],
        ["calculate", "in", "--cers"],
        ["calculate", REPORT, "--fees", "in", "--pdf"],
        ["calculate", REPORT, "--edition", "in", "--cers-inventory"],
    ],
)
def test_no_output_is_written_over_an_input(command, output, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").write_text("As it was")
    Path("folder").mkdir()
    Path("link").symlink_to("in")
    Path("linked").symlink_to("folder")
    with pytest.raises(CommandError, match=f"is given as both .* and {command[-1]}") as raised:
        call_command(*command, output)
    assert (raised.value.returncode, Path("in").read_text()) == (2, "As it was")


@pytest.mark.parametrize(
    "command", [["inventory", EXAMPLES / "inventory-2023.json"], ["calculate", REPORT]]
)
def test_two_outputs_cannot_share_a_file(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(CommandError, match=r"both --(pdf|xlsx) and --(pdf|xlsx)"):
        call_command(*command, "--pdf", "out", "--xlsx", tmp_path / "out")
    assert list(tmp_path.iterdir()) == []
