"""Django's command, which here also finds messages, terms and the names in fixtures."""

import json
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.core.management.base import CommandParser
from django.core.management.commands import makemessages
from django.urls import get_resolver

from aer.core.assets import ASSETS_DIR, read_fixture
from aer.core.terms import OpenTerm, Term

# The keys whose text a farm's pages show, by fixture.
SHOWN_KEYS = {
    "large-facilities.yaml": {"source", "standing"},
    "screening.yaml": {"unit", "source", "standing"},
    "editions/*.yaml": {"name", "path", "label", "source", "standing"},
    "likely-herds.yaml": {"name"},
    "fees/*.yaml": {"source", "standing"},
    "fees/illustrative.json": {"name", "source", "standing"},
    "particle-sizes.yaml": {"source", "standing"},
    "toxics.yaml": {"name", "source", "standing"},
    "years.yaml": {"source", "standing"},
}


class Command(makemessages.Command):
    xgettext_options = [
        *makemessages.Command.xgettext_options,
        "--keyword=Message",
        "--keyword=counted:1,2",
    ]

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.set_defaults(
            no_location=True,
            no_obsolete=True,
            no_wrap=True,
            ignore_patterns=["tests", "faults", "benchmarks", "migrations", "build"],
        )

    def handle(self, *args: Any, **options: Any) -> None:
        with TemporaryDirectory() as folder:
            self.data_file = Path(folder) / "data.py"
            texts = sorted({*_term_labels(), *_fixture_texts()} - {""})
            calls = (f"Message({json.dumps(text, ensure_ascii=False)})\n" for text in texts)
            self.data_file.write_text("".join(calls), encoding="utf-8")
            super().handle(*args, **options)

    def find_files(self, root: str) -> list[makemessages.TranslatableFile]:
        files = super().find_files(root)
        data = self.translatable_file_class(
            str(self.data_file.parent), self.data_file.name, files[0].locale_dir
        )
        return [*files, data]


def _term_labels() -> Iterator[str]:
    get_resolver().url_patterns  # noqa: B018 (imports every term that a page can show)
    lists = (*Term.__subclasses__(), *OpenTerm.__subclasses__())
    return (term.label for terms in lists for term in terms)


def _fixture_texts() -> Iterator[str]:
    folder = ASSETS_DIR / "fixtures"
    for pattern, keys in SHOWN_KEYS.items():
        for path in folder.glob(pattern):
            yield from _texts_under(keys, read_fixture(str(path.relative_to(folder))))


def _texts_under(keys: set[str], data: object) -> Iterator[str]:
    if isinstance(data, dict):
        for key in keys & set(data):
            texts = data[key] if isinstance(data[key], list) else [data[key]]
            yield from (text for text in texts if isinstance(text, str))
        data = list(data.values())
    if isinstance(data, list):
        for part in data:
            yield from _texts_under(keys, part)
