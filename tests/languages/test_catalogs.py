"""Every farm-side string is marked, is translated, and keeps its placeholders."""

import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import polib
import pytest
from django.conf import settings

from tests.languages.unmarked import farm_templates, unmarked_text

ROOT = Path(__file__).parents[2]
LANGUAGES = [code for code, _ in settings.LANGUAGES if code != "en"]
PLACEHOLDER_OR_MARKUP = re.compile(r"%\(\w+\)\w|%%|\{[^{}]*\}|</?[a-z][^>]*>")


def catalog(language, root=ROOT):
    return polib.pofile(root / "locale" / language / "LC_MESSAGES" / "django.po")


def forms_of(entry):
    return list(entry.msgstr_plural.values()) or [entry.msgstr]


def keys(entries):
    return {(entry.msgctxt, entry.msgid, entry.msgid_plural) for entry in entries}


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_string_is_translated(language):
    assert [entry.msgid for entry in catalog(language) if not entry.translated()] == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_translations_keep_their_placeholders_and_markup(language):
    def parts(text):
        return Counter(PLACEHOLDER_OR_MARKUP.findall(text))

    assert [
        entry.msgid
        for entry in catalog(language)
        for form in forms_of(entry)
        if parts(form) not in map(parts, filter(None, (entry.msgid, entry.msgid_plural)))
    ] == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_compiled_catalog_is_up_to_date(language):
    written = catalog(language)
    compiled = polib.mofile(Path(written.fpath).with_suffix(".mo"))

    def texts(entries):
        return {(e.msgctxt or "", e.msgid): forms_of(e) for e in entries if all(forms_of(e))}

    assert texts(compiled) == texts(written), "Run: aer compilemessages"


def test_the_catalogs_hold_every_marked_string(tmp_path):
    if not shutil.which("xgettext"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("gettext is not installed")
    copy = tmp_path / "project"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "tests", "__pycache__"))
    command = [sys.executable, "manage.py", "makemessages", "--all"]
    own = {"DJANGO_SETTINGS_MODULE": "aer.settings"}
    subprocess.run(command, cwd=copy, env=os.environ | own, check=True)

    for language in LANGUAGES:
        assert keys(catalog(language, copy)) ^ keys(catalog(language)) == set()


def test_no_farm_side_template_has_unmarked_text():
    found = {name: unmarked_text(source) for name, source in farm_templates()}

    assert {name: texts for name, texts in found.items() if texts} == {}


def test_unmarked_text_is_found_wherever_it_stands():
    source = """<p title="Hello">{% translate "Marked" %} plain {{ a|default:"Not given" }}</p>
        {% include "x.html" with label="Save it" %}<i lang="en">Form words</i>{# A note #}"""

    assert unmarked_text(source) == ["Not given", "Save it", "Hello", "plain"]
