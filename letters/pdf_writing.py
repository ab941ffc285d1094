"""Writing a PDF's objects out as they come. The libraries hold them all until the end."""

import io
import struct
import zlib
from collections.abc import Mapping
from uuid import uuid4

# A row of the cross-reference stream (ISO 32000-1, 7.5.8.3): a kind, and two numbers.
ROW = struct.Struct(">BII")
FREE, AT_OFFSET, PACKED = range(3)


def reference(number: int) -> bytes:
    return b"%d 0 R" % number


class PdfWriter:
    def __init__(self) -> None:
        self._file = io.BytesIO()
        self._file.write(b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n")
        self._rows = bytearray(ROW.pack(FREE, 0, 65535))

    def new_number(self) -> int:
        self._rows += bytes(ROW.size)
        return len(self._rows) // ROW.size - 1

    def write_stream(self, number: int, entries: bytes, content: bytes) -> None:
        """`entries` are those of its dictionary, less the length."""
        self._place(number, AT_OFFSET, self._file.tell())
        self._file.write(
            b"%d 0 obj\n<<%b/Length %d>>\nstream\n%b\nendstream\nendobj\n"
            % (number, entries, len(content), content)
        )

    def write_objects(self, objects: Mapping[int, bytes]) -> None:
        """Compressed together. None may be a stream."""
        holder, index, offset = self.new_number(), [], 0
        for position, (number, data) in enumerate(objects.items()):
            self._place(number, PACKED, holder, position)
            index.append(b"%d %d" % (number, offset))
            offset += len(data) + 1
        head = b" ".join(index)
        entries = b"/Type/ObjStm/Filter/FlateDecode/N %d/First %d" % (len(objects), len(head) + 1)
        self.write_stream(holder, entries, zlib.compress(b"\n".join([head, *objects.values()])))

    def finish(self, catalog: int, info: int) -> bytes:
        number, start, name = self.new_number(), self._file.tell(), uuid4().hex.encode()
        self._place(number, AT_OFFSET, start)
        entries = b"/Type/XRef/Filter/FlateDecode/W[1 4 4]/Size %d/Root %b/Info %b/ID[<%b><%b>]"
        values = (number + 1, reference(catalog), reference(info), name, name)
        self.write_stream(number, entries % values, zlib.compress(self._rows))
        self._file.write(b"startxref\n%d\n%%%%EOF\n" % start)
        return self._file.getvalue()

    def _place(self, number: int, kind: int, where: int, position: int = 0) -> None:
        ROW.pack_into(self._rows, number * ROW.size, kind, where, position)
