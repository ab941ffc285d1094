"""Finding the text in a template that is not marked for translation."""

import re
from pathlib import Path

from lxml import html

TEMPLATES = Path(__file__).parents[2] / "templates"
ENGLISH_ONLY = Path(__file__).with_name("english_only.txt")

SAME_IN_ANY_LANGUAGE = {
    "AER",
    "CSV",
    "Excel",
    "JSON",
    "PDF",
    "SHA",
    "XML",
    "ES",
    "SB",
    "lb",
    "NOx",
    "VOC",
}
SHOWN_ATTRIBUTES = "@title | @alt | @aria-label | @placeholder | @data-label | @data-message"
MARKED = re.compile(
    r"{% blocktranslate.*?{% endblocktranslate %}|{% translate .*?%}|{#.*?#}|_\((['\"]).*?\1\)"
    r"|{% comment %}.*?{% endcomment %}",
    re.DOTALL,
)
TAG = re.compile(r"{%.*?%}|{{.*?}}")
WORDS_IN_A_TAG = re.compile(r'(?:default:|yesno:|pluralize:|\w=)"([A-Z][a-z][^"]*|\w+,\w+)"')


def farm_templates():
    globs = re.findall(r"^[^#\s]+", ENGLISH_ONLY.read_text(), re.MULTILINE)
    english = {path for glob in globs for path in TEMPLATES.glob(glob)}
    for path in sorted(set(TEMPLATES.rglob("*.*")) - english):
        yield str(path.relative_to(TEMPLATES)), path.read_text(encoding="utf-8")


def unmarked_text(source):
    source = MARKED.sub(" ", source)
    texts = [text for tag in TAG.findall(source) for text in WORDS_IN_A_TAG.findall(tag)]
    page = html.document_fromstring(f"<div>{TAG.sub(' ', source)}</div>")
    for english in page.xpath("//*[@lang='en'] | //script"):
        english.drop_tree()
    texts += [text for element in page.iter("*") for text in element.xpath(SHOWN_ATTRIBUTES)]
    return [" ".join(text.split()) for text in (*texts, *page.itertext()) if has_words(text)]


def has_words(text):
    return bool(set(re.findall(r"[^\W\d_]{2,}", text)) - SAME_IN_ANY_LANGUAGE)
