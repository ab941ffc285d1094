"""What may be attached to a pollutant row, and keeping it."""

from pathlib import PurePath

from aer.core.documents import printable
from emissions.core.report import AttachmentData
from emissions.models import StoredFile

MAX_MEGABYTES = 10
MAX_PER_ROW = 10
EXTENSIONS = (
    "pdf", "png", "jpg", "jpeg", "gif", "heic", "tif", "tiff", "csv", "xls", "xlsx", "ods", "txt",
    "rtf", "doc", "docx", "odt",
)  # fmt: skip


def problem_with(name: str, size: int) -> str | None:
    if PurePath(name).suffix.lower().lstrip(".") not in EXTENSIONS:
        return f"{name} is not a PDF, image, spreadsheet or document ({', '.join(EXTENSIONS)})."
    if size > MAX_MEGABYTES * 2**20:
        return f"{name} is larger than {MAX_MEGABYTES} MB."
    return None if size else f"{name} is empty."


def keep(name: str, content: bytes) -> AttachmentData:
    sha256 = StoredFile.keep(content).sha256
    return AttachmentData(name=printable(name)[-200:], sha256=sha256, size=len(content))
