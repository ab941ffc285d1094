"""Turning a template into a PDF."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from django.template.loader import render_to_string

from aer.core.assets import ASSETS_DIR


def render_pdf(template: str, context: Mapping[str, Any], *stylesheets: str) -> bytes:
    """Lay a template out on US Letter with `css/paper.css` and any further static stylesheets."""
    return html_to_pdf(render_to_string(template, context), stylesheets)


def html_to_pdf(html: str, stylesheets: tuple[str, ...]) -> bytes:
    # WeasyPrint takes seconds to import, and most processes never make a PDF.
    from weasyprint import HTML
    from weasyprint.urls import URLFetcher

    fetch_nothing = URLFetcher(allowed_protocols=())
    styles = [_stylesheet(name) for name in ("css/paper.css", *stylesheets)]
    return HTML(string=html, url_fetcher=fetch_nothing).write_pdf(stylesheets=styles)


@cache
def _stylesheet(name: str) -> Any:
    from weasyprint import CSS

    return CSS(string=(ASSETS_DIR / "static" / name).read_text(encoding="utf-8"))
