"""The public page that checks a hash or a file. It shows none of a farm's figures."""

import hashlib
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from aer.core.messages import Message
from forms_reports.filing.forms import VerifyForm
from forms_reports.filing.records import record_faults
from forms_reports.models import Filing, Submission


@login_not_required
def verify(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        form = VerifyForm(request.POST, request.FILES)
    else:
        form = VerifyForm(request.GET if request.GET.get("sha256") else None)
    context: dict[str, Any] = {"title": Message("Check a signed report"), "form": form}
    if form.is_valid():
        file = form.cleaned_data["file"]
        digest = _digest(file) if file else form.cleaned_data["sha256"]
        context |= {"digest": digest, "file": file, **_findings(digest)}
    return render(request, "filing/verify.html", context)


def _digest(file: UploadedFile) -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    return digest.hexdigest()


def _findings(digest: str) -> dict[str, Any]:
    submissions = Submission.objects.with_records()
    found = (
        submissions.filter(sha256=digest).first() or submissions.filter(pdf__sha256=digest).first()
    )
    if not found:
        return {}
    if record_faults(found):
        return {"damaged": True}
    report = found.statement.report
    return {
        "found": {
            "facility": report.facility.name,
            "year": report.year,
            "version": found.version,
            "signed_at": found.signed_at,
            "sha256": found.sha256,
            "paper_note": found.paper_note,
            "is_voided": found.report.voided_at is not None,
            "in_force": Filing.objects.filter(submission=found).exists(),
        }
    }
