"""Binding batches of letters into one PDF that a screen reader can still follow.

The PDF libraries join pages but drop their tags. This keeps the tags, and holds each object as
bytes, so that thousands of letters fit in memory.
"""

import io
from itertools import pairwise
from typing import Any
from uuid import uuid4

import pydyf
from pypdf import PdfReader
from pypdf.generic import ArrayObject, DictionaryObject, IndirectObject, NameObject, StreamObject

# What the first batch says of the whole: its title, language and standards.
CATALOG_KEYS = ("/Lang", "/MarkInfo", "/Metadata", "/OutputIntents", "/ViewerPreferences")
# WeasyPrint drops `lang`, but keeps a section's tag. So a letter's sections are its Spanish parts.
SPANISH_SECTION = b"/S /Sect /Lang (es)"


class PdfMerger:
    def __init__(self) -> None:
        self.pdf = pydyf.PDF()
        self.bookmarks: list[pydyf.Dictionary] = []
        self.tags_by_page = pydyf.Array()
        self.root = self.add(Type="/StructTreeRoot")
        self.document = self.add(
            Type="/StructElem", S="/Document", P=self.root.reference, K=pydyf.Array()
        )

    @property
    def pages(self) -> int:
        return self.pdf.pages["Count"]

    def add(self, **entries: object) -> pydyf.Dictionary:
        self.pdf.add_object(dictionary := pydyf.Dictionary(entries))
        return dictionary

    def bind(self, content: bytes) -> None:
        batch = _Batch(self, reader := PdfReader(io.BytesIO(content)))
        catalog: Any = reader.root_object
        if not self.pages:
            self.pdf.catalog.update({k[1:]: batch.copy(catalog.raw_get(k)) for k in CATALOG_KEYS})
            self.pdf.info.update({k[1:]: batch.copy(v) for k, v in (reader.metadata or {}).items()})
        tags = catalog["/StructTreeRoot"]
        self.document["K"].extend(map(batch.copy, tags["/K"][0]["/K"]))
        numbered = tags["/ParentTree"]["/Nums"]
        for page, own_tags in zip(reader.pages, numbered[1::2], strict=True):
            owners = [t.raw_get("/P") if _is_line(t.get_object()) else t for t in own_tags]
            self.tags_by_page.extend([self.pages, batch.copy(ArrayObject(owners))])
            self.pdf.pages["Kids"].extend(batch.copy(page.indirect_reference).split())
            self.pdf.pages["Count"] += 1
        for item in reader.outline:
            if not isinstance(item, list):  # A list holds the lower headings.
                place = batch.copy(ArrayObject(item.dest_array))
                self.bookmarks.append(self.add(Title=pydyf.String(item.title), Dest=place))
        batch.finish()

    def finish(self) -> bytes:
        self.root["K"] = self.document.reference
        self.root["ParentTree"] = self.add(Nums=self.tags_by_page).reference
        self.pdf.catalog["StructTreeRoot"] = self.root.reference
        if marks := self.bookmarks:
            outline = self.add(Count=len(marks), First=marks[0].reference, Last=marks[-1].reference)
            self.pdf.catalog["Outlines"] = outline.reference
            for mark in marks:
                mark["Parent"] = outline.reference
            for before, after in pairwise(marks):
                before["Next"], after["Prev"] = after.reference, before.reference
        self.pdf.write(whole := io.BytesIO(), identifier=uuid4().hex, compress=True)
        return whole.getvalue()


class _Written(pydyf.Object):
    data = b""
    compressible = True


class _Batch:
    """Copies one batch's objects into the merged PDF, under new numbers."""

    def __init__(self, merger: PdfMerger, reader: PdfReader) -> None:
        catalog: Any = reader.root_object
        self.pdf, self.first_page = merger.pdf, merger.pages
        self.copies = {
            catalog.raw_get("/Pages").idnum: merger.pdf.pages,
            catalog["/StructTreeRoot"]["/K"][0].idnum: merger.document,
        }
        self.waiting: list[IndirectObject] = []

    def copy(self, value: Any) -> bytes:
        if isinstance(value, IndirectObject):
            return self._reference(value)
        if isinstance(value, ArrayObject):
            return b"[%b]" % b" ".join(map(self.copy, value))
        if isinstance(value, DictionaryObject):
            return b"<<%b>>" % b" ".join(self._entry(key, value.raw_get(key)) for key in value)
        value.write_to_stream(written := io.BytesIO())
        return written.getvalue()

    def finish(self) -> None:
        while self.waiting:
            reference = self.waiting.pop()
            source, copy = reference.get_object(), self.copies[reference.idnum]
            if isinstance(source, StreamObject):
                entries, stored = self.copy(source)[:-2], source._data
                copy.data = b"%b/Length %d>>\nstream\n%b\nendstream" % (
                    entries,
                    len(stored),
                    stored,
                )
                copy.compressible = False
            else:
                copy.data = self.copy(source)

    def _reference(self, reference: IndirectObject) -> bytes:
        if reference.idnum not in self.copies:
            tag: Any = reference.get_object()
            if _is_line(tag):
                return self.copy(tag["/K"][0])
            self.copies[reference.idnum] = copy = _Written()
            self.pdf.add_object(copy)
            self.waiting.append(reference)
        return self.copies[reference.idnum].reference

    def _entry(self, key: str, value: Any) -> bytes:
        if key == "/S" and value == "/Sect":
            return SPANISH_SECTION
        if key == "/StructParents":
            return b"/StructParents %d" % (self.first_page + value)
        if key in ("/ID", "/Headers"):  # A table's headings have names, unique within a batch.
            names = " ".join(
                f"({self.first_page}-{n})" for n in ([value] if key == "/ID" else value)
            )
            return (f"/ID {names}" if key == "/ID" else f"/Headers [{names}]").encode()
        return b"%b %b" % (NameObject(key).renumber(), self.copy(value))


def _is_line(tag: Any) -> bool:
    """WeasyPrint tags every line of text. Its paragraph can own the line as well, in less room."""
    is_span = isinstance(tag, dict) and tag.get("/S") == "/Span"
    return is_span and [isinstance(kid, int) for kid in tag["/K"]] == [True]
