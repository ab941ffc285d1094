"""What may be kept as the scan of a posted report, and who may see it."""

from emissions.attachments import MAX_MEGABYTES
from emissions.models import Report
from facilities.models import User
from forms_reports.models import PaperCopy, SignedAttachment
from forms_reports.models.submissions import SCAN, effective_versions

# How a PDF, a PNG, a JPEG and a TIFF in either byte order begin.
SIGNATURES = (b"%PDF-", b"\x89PNG", b"\xff\xd8\xff", b"II*\x00", b"MM\x00*")
EXTENSIONS = (".pdf", ".png", ".jpg", ".jpeg", ".tif", ".tiff")


def problem_with_scan(name: str, content: bytes) -> str | None:
    if not content:
        return f"{name} is empty."
    if len(content) > MAX_MEGABYTES * 2**20:
        return f"{name} is larger than {MAX_MEGABYTES} MB. Scan it at a lower resolution."
    # Some programs put a few bytes before a PDF's header, and readers allow that.
    is_scan = content.startswith(SIGNATURES) or SIGNATURES[0] in content[:1024]
    if not (is_scan and name.lower().endswith(EXTENSIONS)):
        return f"{name} is not a PDF, PNG, JPEG or TIFF file."
    return None


def problem_of_reuse(paper: PaperCopy) -> str | None:
    """One paper is entered once, and one farm's scan is never shown to another.

    It does not stop the keying from starting, which gives a misplaced payment somewhere to go.
    """
    others = PaperCopy.objects.filter(scan=paper.scan_id, report__voided_at=None)
    for other in others.exclude(submission=None).select_related("report__facility"):
        versions = [each.pk for each in effective_versions(other.report.submissions.all())]
        if paper.is_rekeying and other.report_id == paper.report_id:
            versions.pop()
        if other.submission_id in versions:
            return (
                f"This scan has been entered already, on the {other.report}. "
                "Choose the scan of this paper alone, or void that entry."
            )
    return None


def is_withheld(file: SignedAttachment, report: Report, user: User) -> bool:
    """A scan that staff have since replaced may have been another farm's."""
    if user.is_district_staff or file.reference != SCAN:
        return False
    in_use = SignedAttachment.objects.filter(
        submission__in=effective_versions(report.submissions.all())
    )
    return not in_use.filter(file=file.file_id).exists()
