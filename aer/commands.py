"""The base of the commands that work on an input file and need no database."""

import json
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from django.core.management.base import BaseCommand, CommandError, CommandParser

from aer.core.errors import BadInput

BAD_INPUT = 2
MAX_FILE_BYTES = 200 * 2**20

T = TypeVar("T")


class FileCommand(BaseCommand):
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--json", action="store_true", help="print JSON in place of a table")

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            return super().execute(*args, **options)
        except BadInput as error:
            raise CommandError(str(error), returncode=BAD_INPUT) from None

    def print_json(self, result: Any) -> None:
        self.stdout.write(json.dumps(result, indent=2))


def read_file(path: Path, parse: Callable[[bytes], T]) -> T:
    """Parse a file, naming it in each problem."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
        if len(content) > MAX_FILE_BYTES:
            raise BadInput(f"the file is larger than {MAX_FILE_BYTES // 2**20} MB")
        return parse(content)
    except OSError as error:
        raise BadInput(f"{path}: {error.strerror}") from None
    except BadInput as error:
        raise BadInput(*(f"{path}: {problem}" for problem in error.problems)) from None


def require_separate_files(
    inputs: Mapping[str, Path | None], outputs: Mapping[str, Path | None]
) -> None:
    """An output must overwrite neither an input nor another output. Each key names its file."""
    seen = {_identity(path): label for label, path in inputs.items() if path}
    for label, path in outputs.items():
        if path and (other := seen.setdefault(_identity(path), label)) != label:
            raise BadInput(
                f"{path}: is given as both {other} and {label}; each output needs a file of its own"
            )


def _identity(path: Path) -> tuple[int, int] | str:
    """The same however the file is reached: by a link, or in other capitals on some disks."""
    try:
        found = Path(path).stat()
    except OSError:
        return os.path.realpath(path)
    return found.st_dev, found.st_ino


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Write every file or none: each is staged beside its place, then moved into it."""
    staged = {path: path.parent / f".{path.name}.partial" for path in contents}
    try:
        for path, content in contents.items():
            if path.is_dir():
                raise BadInput(f"{path}: is a folder, not a file")
            staged[path].write_bytes(content)
        for path, partial in staged.items():
            partial.replace(path)
    except OSError as error:
        raise BadInput(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        for partial in filter(Path.exists, staged.values()):
            partial.unlink()
