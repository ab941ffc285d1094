"""Laying HTML out as a PDF. WeasyPrint takes seconds to import, so that waits for first use."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from aer.core.assets import ASSETS_DIR


def html_to_pdf(html: str, stylesheets: tuple[str, ...]) -> bytes:
    from weasyprint import HTML
    from weasyprint.urls import URLFetcher

    fetch_nothing = URLFetcher(allowed_protocols=())
    styles = [_stylesheet(name) for name in ("css/paper.css", *stylesheets)]
    document = HTML(string=html, url_fetcher=fetch_nothing)
    with _collector_paused():
        return document.write_pdf(stylesheets=styles, font_config=_fonts())


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Layout keeps its boxes to the end, and searching them for garbage takes a third of it."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


@cache
def _stylesheet(name: str) -> Any:
    from weasyprint import CSS

    return CSS(string=(ASSETS_DIR / "static" / name).read_text(encoding="utf-8"))


@cache
def _fonts() -> Any:
    """Looking through the system's fonts is slow, so it is done once."""
    from weasyprint.text.fonts import FontConfiguration

    return FontConfiguration()
