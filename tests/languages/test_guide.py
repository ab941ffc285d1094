"""A translated guide follows the English one."""

import io

import polib
import pytest
from django.conf import settings
from django.test import Client
from lxml import html
from PIL import Image

from aer.core.assets import ASSETS_DIR

LANGUAGES = [code for code, _ in settings.LANGUAGES if code != "en"]


def article(language, slug="farm-guide"):
    page = Client().get(f"/guides/{slug}/", headers={"Accept-Language": language})
    return html.fromstring(page.content).find(".//article")


def outline(guide):
    """Every heading, paragraph, row, item and picture in order, with the address that it names."""
    parts = guide.xpath("./*[not(self::nav)]/descendant-or-self::*")
    return [(part.tag, part.get("href")) for part in parts]


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_guide_has_the_headings_and_links_of_the_english(db, language):
    translated, english = article(language), article("en")

    assert translated.get("lang") == language
    assert outline(translated) == outline(english)
    assert not set(translated.xpath("h1/text() | h2/text()")) & set(english.xpath("*/text()"))


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_guide_has_its_own_pictures_of_the_same_size(db, language):
    def size(address):
        return Image.open(io.BytesIO(Client().get(address).getvalue())).size

    english, own = (article(each).xpath(".//img/@src") for each in ("en", language))

    assert own == [address.replace(".png", f"-{language}.png") for address in english]
    assert list(map(size, own)) == list(map(size, english))


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_guide_names_buttons_as_the_pages_do(db, language):
    catalog = ASSETS_DIR / "locale" / language / "LC_MESSAGES" / "django.po"
    pairs = zip(
        *(article(each).xpath(".//strong/text()") for each in ("en", language)), strict=True
    )
    entries = polib.pofile(catalog)

    assert [
        (english, own)
        for english, own in pairs
        if not any(e.msgid.startswith(english) and e.msgstr.startswith(own) for e in entries)
    ] == []


def test_a_page_with_no_translation_is_marked_as_english(db):
    assert article("es", "method").get("lang") == "en"
