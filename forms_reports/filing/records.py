"""A signed version's PDF, and checking that nothing signed has been altered."""

import zlib
from collections.abc import Iterator
from contextlib import suppress

from django.db import IntegrityError, transaction
from django_tasks import task

from emissions.models import StoredFile
from forms_reports.core.record import sha256_of
from forms_reports.models import SignedPdf, Submission
from forms_reports.models.fields import unpacked
from forms_reports.printing import package_pdf


def signed_pdf(submission: Submission) -> bytes:
    """The same bytes every time. If the worker has not made them yet, they are made now."""
    stored = SignedPdf.objects.filter(submission=submission).values_list("content", flat=True)
    if (content := stored.first()) is None:
        made = package_pdf(submission.printout)
        pdf = SignedPdf(submission=submission, sha256=sha256_of(made), content=made)
        with suppress(IntegrityError), transaction.atomic():  # Another process was quicker.
            pdf.save(force_insert=True)
        content = stored.get()
    return bytes(content)


@task(priority=-10)
def print_signed_version(submission_pk: int) -> None:
    signed_pdf(Submission.objects.get(pk=submission_pk))


def record_faults(submission: Submission) -> list[str]:
    """Each part of a signed version that no longer matches its hash. Empty when all is well."""
    return [
        f"{part} of version {submission.version} of report {submission.report_id} does not match "
        "its SHA-256"
        for part, content, sha256 in _hashed_parts(submission)
        if content is None or sha256_of(content) != sha256
    ]


def all_record_faults() -> Iterator[str]:
    rows = Submission.objects.select_related("record", "pdf")
    for submission in rows.prefetch_related("attachments", "assessments").iterator(200):
        yield from record_faults(submission)


def _hashed_parts(submission: Submission) -> Iterator[tuple[str, bytes | None, str]]:
    record = getattr(submission, "record", None)
    yield "The record", record and _unpacked_or_none(record.packed), submission.sha256
    if pdf := getattr(submission, "pdf", None):
        yield "The PDF", bytes(pdf.content), pdf.sha256
    for attachment in submission.attachments.all():
        file = StoredFile.objects.filter(pk=attachment.file_id).first()
        content = bytes(file.content) if file else None
        yield f"The attachment {attachment.name}", content, attachment.file_id
    for assessment in submission.assessments.all():
        yield "An assessment", _unpacked_or_none(assessment.packed), assessment.sha256


def _unpacked_or_none(stored: bytes | memoryview) -> bytes | None:
    try:
        return unpacked(stored)
    except zlib.error:
        return None
