"""Each signed version and assessment, against its hash and against the record that it keeps."""

import re
import zlib
from collections.abc import Iterator
from typing import Any

from django.db.models import Count, F, Max, QuerySet

from aer.core.errors import BadInput
from district.integrity.wording import differences, name_of
from emissions.models import Report
from facilities.models import LogEntry
from forms_reports.core.statement import Statement
from forms_reports.filing.records import record_faults
from forms_reports.models import Submission

UNREADABLE = (BadInput, ValueError, zlib.error)
LOGGED_HASH = re.compile(
    r"(?:Signed and submitted|Entered from paper) version \d+ .* SHA-256 ([0-9a-f]{64})"
)


def signed_faults() -> Iterator[str]:
    yield from version_faults(Submission.objects.all())
    yield from _missing_versions()


def version_faults(versions: QuerySet[Submission]) -> Iterator[str]:
    rows = versions.select_related("record", "pdf", "report__facility")
    for submission in rows.prefetch_related("attachments", "assessments").iterator(50):
        what = f"version {submission.version} of {name_of(submission.report)}"
        try:
            # A record that is not as it was signed is no measure of anything else.
            yield from record_faults(submission) or _column_faults(submission, what)
        except UNREADABLE:
            yield f"The record of {what}, or an assessment of it, cannot be read"


def _column_faults(submission: Submission, what: str) -> Iterator[str]:
    signature, statement = submission.printout.signature, submission.statement
    assert signature
    paper = signature.paper
    signed = _bill_columns(statement) | {
        "version": signature.version,
        "signer_name": signature.signer_name,
        "signed_at": signature.signed_at,
        "reason": signature.amendment_reason,
        "keyed_as": paper.purpose if paper else "",
        "keyed_by": paper.keyed_by if paper else "",
        "postmark": paper and paper.postmark,
    }
    yield from differences(f"The row of {what}", submission, signed, "its record gives")
    if statement.report.year != submission.report.year_id:
        yield f"The record of {what} is for the year {statement.report.year}"
    named = {(file.sha256, file.name, file.size) for _, file in statement.report.attachments()}
    if paper and (scan := paper.scan):
        named.add((scan.sha256, scan.name, scan.size))
    kept = {(file.file_id, file.name, file.size) for file in submission.attachments.all()}
    for name in sorted({name for _, name, _ in named ^ kept}):
        yield f"The attachment {name} of {what} is not as its record lists it"
    for assessment in submission.assessments.all():
        row, assessed = f"Assessment {assessment.pk} of {what}", _bill_columns(assessment.statement)
        yield from differences(row, assessment, assessed, "its record gives")


def _bill_columns(statement: Statement) -> dict[str, Any]:
    bill = statement.bill
    return {"fee": bill.total, "surcharge": bill.surcharge, "complete": bill.complete}


def _missing_versions() -> Iterator[str]:
    """The log has each record's hash too, which shows one that was replaced along with its own."""
    reports = Report.objects.alias(kept=Count("submissions"), last=Max("submissions__version"))
    for report in reports.filter(kept__lt=F("last")).select_related("facility"):
        yield f"A signed version of {name_of(report)} is missing"
    hashes = set(Submission.objects.values_list("sha256", flat=True))
    signings = LogEntry.objects.filter(text__contains="SHA-256").order_by("pk")
    for facility, text in signings.values_list("facility__name", "text").iterator():
        if (logged := LOGGED_HASH.match(text)) and logged[1] not in hashes:
            yield f"No record has the hash that the log of {facility} gives: {text}"
