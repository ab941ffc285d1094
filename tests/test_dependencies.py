import tomllib
from pathlib import Path

from packaging.requirements import Requirement

PROJECT = Path(__file__).parent.parent


def test_each_lower_bound_is_the_version_that_these_tests_are_run_on():
    """After `make lock` takes a newer version, raise its bound."""
    pins = map(Requirement, (PROJECT / "requirements.lock").read_text().splitlines())
    locked = {pin.name: [only.version for only in pin.specifier] for pin in pins}
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]
    lowest = {
        needed.name: [bound.version for bound in needed.specifier if bound.operator == ">="]
        for needed in map(Requirement, project["dependencies"])
    }
    assert lowest == {name: locked[name] for name in lowest}
