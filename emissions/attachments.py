"""What may be attached to a report, and keeping it."""

from collections.abc import Sequence
from hashlib import sha256 as hashed
from pathlib import PurePath

from aer.core.documents import printable
from aer.core.messages import Message
from emissions.core.report import AttachmentData, ReportData
from emissions.models import StoredFile

MAX_MEGABYTES = 10
MAX_PER_ROW = 10
EXTENSIONS = (
    "pdf", "png", "jpg", "jpeg", "gif", "heic", "tif", "tiff", "csv", "xls", "xlsx", "ods", "txt",
    "rtf", "doc", "docx", "odt",
)  # fmt: skip


def problem_with(name: str, size: int) -> str | None:
    if PurePath(name).suffix.lower().lstrip(".") not in EXTENSIONS:
        return Message(
            "{name} is not a PDF, image, spreadsheet or document ({extensions}).",
            name=name,
            extensions=", ".join(EXTENSIONS),
        )
    if size > MAX_MEGABYTES * 2**20:
        return Message("{name} is larger than {most} MB.", name=name, most=MAX_MEGABYTES)
    return None if size else Message("{name} is empty.", name=name)


def named(data: ReportData, sha256: str) -> AttachmentData | None:
    """The report's own attachment with this hash."""
    return next((file for _, file in data.attachments() if file.sha256 == sha256), None)


def keep(name: str, content: bytes) -> AttachmentData:
    sha256 = StoredFile.keep(content).sha256
    return AttachmentData(name=printable(name)[-200:], sha256=sha256, size=len(content))


def keep_all(files: Sequence[tuple[str, bytes]]) -> list[AttachmentData]:
    """Takes each file's name and bytes. They are stored by hash, which is the order of locks."""
    kept = {file: keep(*file) for file in sorted(files, key=lambda file: hashed(file[1]).digest())}
    return [kept[file] for file in files]
