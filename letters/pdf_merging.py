"""Binding batches of letters into one PDF that a screen reader can still follow.

The PDF libraries join pages but drop their tags. This keeps the tags, and writes each batch
out at once, so that thousands of letters fit in memory.
"""

import io
from itertools import pairwise
from typing import Any

import pydyf
from pypdf import PdfReader
from pypdf.generic import ArrayObject, DictionaryObject, IndirectObject, NameObject, StreamObject

from letters.pdf_writing import PdfWriter, reference

# What the first batch says of the whole: its title, language and standards.
CATALOG_KEYS = ("/Lang", "/MarkInfo", "/Metadata", "/OutputIntents", "/ViewerPreferences")
# WeasyPrint drops `lang`, but keeps a section's tag. So a letter's sections are its Spanish parts.
SPANISH_SECTION = b"/S /Sect /Lang (es)"


class PdfMerger:
    def __init__(self) -> None:
        self.writer = PdfWriter()
        self.of_the_whole: list[pydyf.Dictionary] = []
        self.page_tree = self.add(Type="/Pages", Kids=pydyf.Array(), Count=0)
        self.catalog = self.add(Type="/Catalog", Pages=self.page_tree.reference)
        self.info = self.add()
        self.bookmarks: list[pydyf.Dictionary] = []
        self.tags_by_page = pydyf.Array()
        self.root = self.add(Type="/StructTreeRoot")
        self.document = self.add(
            Type="/StructElem", S="/Document", P=self.root.reference, K=pydyf.Array()
        )

    @property
    def pages(self) -> int:
        return self.page_tree["Count"]

    def add(self, **entries: object) -> pydyf.Dictionary:
        """A dictionary that may change until the last batch is in."""
        self.of_the_whole.append(dictionary := pydyf.Dictionary(entries))
        dictionary.number = self.writer.new_number()
        return dictionary

    def bind(self, content: bytes) -> None:
        batch = _Batch(self, reader := PdfReader(io.BytesIO(content)))
        catalog: Any = reader.root_object
        if not self.pages:
            self.catalog.update({k[1:]: batch.copy(catalog.raw_get(k)) for k in CATALOG_KEYS})
            self.info.update({k[1:]: batch.copy(v) for k, v in (reader.metadata or {}).items()})
        tags = catalog["/StructTreeRoot"]
        self.document["K"].extend(map(batch.copy, tags["/K"][0]["/K"]))
        numbered = tags["/ParentTree"]["/Nums"]
        for page, own_tags in zip(reader.pages, numbered[1::2], strict=True):
            owners = [t.raw_get("/P") if _is_line(t.get_object()) else t for t in own_tags]
            self.tags_by_page.extend([self.pages, batch.copy(ArrayObject(owners))])
            self.page_tree["Kids"].extend(batch.copy(page.indirect_reference).split())
            self.page_tree["Count"] += 1
        for item in reader.outline:
            if not isinstance(item, list):  # A list holds the lower headings.
                place = batch.copy(ArrayObject(item.dest_array))
                self.bookmarks.append(self.add(Title=pydyf.String(item.title), Dest=place))
        batch.finish()
        reader.close()  # Its objects refer back to it, and would wait for the garbage collector.

    def finish(self) -> bytes:
        self.root["K"] = self.document.reference
        self.root["ParentTree"] = self.add(Nums=self.tags_by_page).reference
        self.catalog["StructTreeRoot"] = self.root.reference
        if marks := self.bookmarks:
            outline = self.add(Count=len(marks), First=marks[0].reference, Last=marks[-1].reference)
            self.catalog["Outlines"] = outline.reference
            for mark in marks:
                mark["Parent"] = outline.reference
            for before, after in pairwise(marks):
                before["Next"], after["Prev"] = after.reference, before.reference
        self.writer.write_objects({each.number: each.data for each in self.of_the_whole})
        return self.writer.finish(self.catalog.number, self.info.number)


class _Batch:
    """Copies one batch's objects into the merged PDF, under new numbers."""

    def __init__(self, merger: PdfMerger, reader: PdfReader) -> None:
        catalog: Any = reader.root_object
        self.writer, self.first_page = merger.writer, merger.pages
        self.numbers = {
            catalog.raw_get("/Pages").idnum: merger.page_tree.number,
            catalog["/StructTreeRoot"]["/K"][0].idnum: merger.document.number,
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
        objects = {}
        while self.waiting:
            original = self.waiting.pop()
            source, number = original.get_object(), self.numbers[original.idnum]
            if isinstance(source, StreamObject):
                self.writer.write_stream(number, self.copy(source)[2:-2], source._data)
            else:
                objects[number] = self.copy(source)
        self.writer.write_objects(objects)

    def _reference(self, original: IndirectObject) -> bytes:
        if original.idnum not in self.numbers:
            tag: Any = original.get_object()
            if _is_line(tag):
                return self.copy(tag["/K"][0])
            self.numbers[original.idnum] = self.writer.new_number()
            self.waiting.append(original)
        return reference(self.numbers[original.idnum])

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
