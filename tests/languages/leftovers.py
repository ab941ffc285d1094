"""Finding the English that is left on a page in Spanish."""

import re
from functools import cache
from pathlib import Path

import polib
from django.apps import apps
from django.conf import locale, settings
from lxml import html

from facilities.counties import county_codes
from tests.languages.unmarked import SHOWN_ATTRIBUTES

WORD = re.compile(r"(?<![\w-])[^\W\d_]{2,}(?![\w-])")
PLACEHOLDER_OR_MARKUP = re.compile(r"%\(\w+\)\w|\{[^{}]*\}|<[^>]*>")
ADDRESS_OR_FILE = re.compile(r"\S+@\S+|https?://\S+|\S+\.(?:pdf|csv|xlsx|json|txt)\b")
UNCONTRACTED = re.compile(r"\b(?:de|a) el\b")  # Two phrases that were joined without care.
NAMES = {"excel", "nox", "sox", "lb", "ok", "gal", "kgal", "mmscf"}
ONLY_ENGLISH = {"and", "for", "in", "is", "of", "the", "to"}  # Though a translation may quote one.


def entries(folder):
    return polib.mofile(Path(folder) / "es" / "LC_MESSAGES" / "django.mo")


def spanish_of(entry):
    return list(entry.msgstr_plural.values()) or [entry.msgstr]


def words_in(text):
    """Codes, which are in capitals, are no words."""
    return {word.lower() for word in WORD.findall(text) if not word.isupper()}


@cache
def spanish_words():
    libraries = [Path(apps.get_app_config(name).path) / "locale" for name in ("allauth", "auth")]
    folders = [*settings.LOCALE_PATHS, *locale.__path__, *libraries]
    texts = [text for folder in folders for entry in entries(folder) for text in spanish_of(entry)]
    words = words_in(PLACEHOLDER_OR_MARKUP.sub(" ", " ".join([*texts, *county_codes()])))
    return NAMES | words - ONLY_ENGLISH


@cache
def english_texts():
    """Each of these has a translation, though its words alone might pass for Spanish."""
    ours = entries(settings.LOCALE_PATHS[0])
    return {e.msgid for e in ours} - {text for entry in ours for text in spanish_of(entry)}


def english_in_text(text, typed=()):
    """`typed` are the texts that users entered, which stay as they are."""
    for own in sorted(typed, key=len, reverse=True):
        text = text.replace(" ".join(own.split()), " ")
    text = ADDRESS_OR_FILE.sub(" ", text).strip()
    if text in english_texts():
        return {text}
    return words_in(text) - spanish_words() | set(UNCONTRACTED.findall(text))


def english_in(markup, typed=()):
    """Each text that has English, with the words at fault. What says that it is English may be."""
    page = html.document_fromstring(markup)
    for skipped in page.xpath(
        "//body//*[@lang='en' or @translate='no'] | //script | //textarea | //comment()"
    ):
        skipped.drop_tree()
    shown = [text for element in page.iter("*") for text in element.xpath(SHOWN_ATTRIBUTES)]
    texts = {" ".join(text.split()) for text in (*shown, *page.itertext())}
    return {text: sorted(words) for text in texts if (words := english_in_text(text, typed))}
