"""Laying HTML out as a PDF. WeasyPrint takes seconds to import, so that waits for first use."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any

from aer.core.assets import ASSETS_DIR
from aer.core.call_stack import call_with_room
from aer.core.fonts import with_stand_ins

# WeasyPrint claims one standard at a time. PDF/A asks that the other's property be described.
UA_CLAIM = b"""
<rdf:Description rdf:about="" xmlns:pdfuaid="http://www.aiim.org/pdfua/ns/id/" pdfuaid:part="1"/>
<rdf:Description rdf:about="" xmlns:pdfaExtension="http://www.aiim.org/pdfa/ns/extension/"
  xmlns:pdfaSchema="http://www.aiim.org/pdfa/ns/schema#"
  xmlns:pdfaProperty="http://www.aiim.org/pdfa/ns/property#">
<pdfaExtension:schemas><rdf:Bag><rdf:li rdf:parseType="Resource">
  <pdfaSchema:schema>PDF/UA identification</pdfaSchema:schema>
  <pdfaSchema:namespaceURI>http://www.aiim.org/pdfua/ns/id/</pdfaSchema:namespaceURI>
  <pdfaSchema:prefix>pdfuaid</pdfaSchema:prefix>
  <pdfaSchema:property><rdf:Seq><rdf:li rdf:parseType="Resource">
    <pdfaProperty:name>part</pdfaProperty:name>
    <pdfaProperty:valueType>Integer</pdfaProperty:valueType>
    <pdfaProperty:category>internal</pdfaProperty:category>
    <pdfaProperty:description>The part of ISO 14289 that is met</pdfaProperty:description>
  </rdf:li></rdf:Seq></pdfaSchema:property>
</rdf:li></rdf:Bag></pdfaExtension:schemas>
</rdf:Description>"""


def html_to_pdf(html: str, stylesheets: tuple[str, ...]) -> bytes:
    """PDF/UA-1, for screen readers, and PDF/A-2a, for keeping."""
    from weasyprint import HTML
    from weasyprint.urls import URLFetcher

    fetch_nothing = URLFetcher(allowed_protocols=())
    styles = [_stylesheet(name) for name in ("css/paper.css", *stylesheets)]
    with collector_paused():
        document = HTML(string=with_stand_ins(html), url_fetcher=fetch_nothing)
        options = {"font_config": _fonts(), "pdf_variant": "pdf/a-2a", "finisher": _finish}
        return call_with_room(partial(document.write_pdf, stylesheets=styles, **options))


def _finish(document: Any, pdf: Any) -> None:
    metadata = pdf.objects[int(pdf.catalog["Metadata"].split()[0])]
    metadata.stream[0] = metadata.stream[0].replace(b"</rdf:RDF>", UA_CLAIM + b"</rdf:RDF>")
    for page in document.pages:
        _tag_cells(page._page_box)


def _tag_cells(box: Any) -> None:
    """WeasyPrint leaves out which way a heading reads, and a cell's own language."""
    from pydyf import String

    if tag := getattr(box, "mark", None):
        if scope := box.element.get("scope"):
            tag["A"]["Scope"] = "/Row" if scope == "row" else "/Column"
        if language := box.element.get("lang"):
            tag["Lang"] = String(language)
    else:
        for child in getattr(box, "children", ()):
            _tag_cells(child)


@contextmanager
def collector_paused() -> Iterator[None]:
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
