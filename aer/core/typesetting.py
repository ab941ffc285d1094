"""Laying HTML out as a PDF. WeasyPrint takes seconds to import, so that waits for first use."""

from functools import cache
from typing import Any

from aer.core.assets import ASSETS_DIR


def html_to_pdf(html: str, stylesheets: tuple[str, ...]) -> bytes:
    from weasyprint import HTML
    from weasyprint.urls import URLFetcher

    fetch_nothing = URLFetcher(allowed_protocols=())
    styles = [_stylesheet(name) for name in ("css/paper.css", *stylesheets)]
    document = HTML(string=html, url_fetcher=fetch_nothing)
    return document.write_pdf(stylesheets=styles, font_config=_fonts())


@cache
def _stylesheet(name: str) -> Any:
    from weasyprint import CSS

    return CSS(string=(ASSETS_DIR / "static" / name).read_text(encoding="utf-8"))


@cache
def _fonts() -> Any:
    """Looking through the system's fonts is slow, so it is done once."""
    from weasyprint.text.fonts import FontConfiguration

    return FontConfiguration()
