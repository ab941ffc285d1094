"""Turning a Markdown page into HTML whose links, pictures and tables work on the site."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from urllib.parse import urlsplit

from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt
from markdown_it.token import Token

_OTHER_GUIDE = re.compile(r"(?:\.\.?/)?([-a-z0-9]+)\.md")
_PICTURE = re.compile(r"(?:\.\.?/)?images/([^/]+)")

_markdown = MarkdownIt("commonmark", {"html": False}).enable("table")


@dataclass(frozen=True)
class Guide:
    """`sections` are the anchor and words of each second-level heading."""

    title: str
    sections: tuple[tuple[str, str], ...]
    html: SafeString


@lru_cache(maxsize=32)
def render_guide(text: str) -> Guide:
    tokens = _markdown.parse(text)
    title = ""
    if tokens and tokens[0].tag == "h1":
        title, tokens = _words(tokens[1]), tokens[3:]
    sections = _anchor_headings(tokens)
    shown: list[Token] = []
    for token in tokens:
        if token.children:
            token.children = _with_site_links(token.children)
        # The content security policy allows no inline style.
        if alignment := token.attrs.pop("style", None):
            token.attrSet("class", "figure" if "right" in str(alignment) else "")
        shown += _scrollable(token)
    html = _markdown.renderer.render(shown, _markdown.options, {})
    return Guide(title, sections, mark_safe(html.replace("<pre>", '<pre tabindex="0">')))


def _words(inline: Token) -> str:
    return "".join(child.content for child in inline.children or ())


def _anchor_headings(tokens: list[Token]) -> tuple[tuple[str, str], ...]:
    """Anchors are spelled as GitHub spells them, so one link works in both places."""
    seen: Counter[str] = Counter()
    sections = []
    for heading, inline in pairwise(tokens):
        if heading.type == "heading_open":
            name = re.sub(r"[^-\w ]", "", _words(inline).lower()).replace(" ", "-")
            anchor = f"{name}-{seen[name]}" if seen[name] else name
            seen[name] += 1
            heading.attrSet("id", anchor)
            if heading.tag == "h2":
                sections.append((anchor, _words(inline)))
    return tuple(sections)


def _with_site_links(tokens: list[Token]) -> list[Token]:
    """A link to a file that the site does not serve keeps its words and loses its address."""
    kept, unlinked = [], False
    for token in tokens:
        if token.type == "link_close" and unlinked:
            unlinked = False
            continue
        if attribute := {"link_open": "href", "image": "src"}.get(token.type):
            address = _site_address(str(token.attrs[attribute]))
            if address is None:
                unlinked = unlinked or token.type == "link_open"
                continue
            token.attrSet(attribute, address)
        kept.append(token)
    return kept


def _site_address(address: str) -> str | None:
    parts = urlsplit(address)
    if parts.scheme or not parts.path or parts.path.startswith("/"):
        return address
    if guide := _OTHER_GUIDE.fullmatch(parts.path):
        fragment = f"#{parts.fragment}" if parts.fragment else ""
        return reverse("district:guide", args=[guide[1]]) + fragment
    if picture := _PICTURE.fullmatch(parts.path):
        return reverse("district:guide_image", args=[picture[1]])
    return None


def _scrollable(token: Token) -> list[Token]:
    """A wide table scrolls inside its own box, which the keyboard can reach."""
    if token.type == "table_open":
        token.attrSet("class", "table")
        box = '<div class="table-scroll" tabindex="0">'
        return [Token("html_block", "", 0, content=box), token]
    if token.type == "table_close":
        return [token, Token("html_block", "", 0, content="</div>")]
    return [token]
