from district.models.editions import EditionDraft
from district.models.exports import PdfArchive, PdfArchivePart

__all__ = ["EditionDraft", "PdfArchive", "PdfArchivePart"]
