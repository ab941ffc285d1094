"""Keeping a farm's unsigned work whole while staff key in its paper, and giving it back."""

import base64
from datetime import datetime
from typing import Any

from emissions import attachments
from emissions.core.report import ReportData
from emissions.models import Origin, Report, Status, StoredFile
from emissions.report_files import with_attachments
from emissions.writing import replace_contents
from forms_reports.filing.transitions import signed_filing
from forms_reports.models import PaperCopy

# The columns that tell of the farm's work on a report, and that a report file lacks.
WORK = (
    "origin", "origin_notes", "replaced_details", "edited_at", "ready_at", "ready_by",
    "prepared_by", "answers", "unconfirmed",
)  # fmt: skip


def has_unsigned_work(report: Report) -> bool:
    if report.status == Status.DRAFT:
        return bool(report.edited_at or report.ready_at) or report.origin == Origin.FILE
    if report.status == Status.RETURNED:
        return bool(report.edited_at and report.edited_at > signed_filing(report).submitted_at)
    return report.status == Status.AMENDING


def work_of(report: Report) -> dict[str, Any]:
    return {name: _text_of(report, name) for name in WORK}


def restore_farm_draft(paper: PaperCopy, report: Report) -> None:
    """Make `report` what the keying of this paper found. The caller holds its lock."""
    for field in Report._meta.fields:
        if field.name in WORK:
            setattr(report, field.attname, field.to_python(paper.state_before[field.name]))
    report.save(update_fields=WORK)
    if paper.farm_draft_id:
        content = StoredFile.objects.get(pk=paper.farm_draft_id).content
        data = ReportData.model_validate_json(bytes(content))
        files = [file for _, file in data.attachments()]
        attachments.keep_all([(file.name, base64.b64decode(file.content or "")) for file in files])
        replace_contents([(report, with_attachments(data, lambda file: file.but(content=None)))])


def _text_of(report: Report, name: str) -> Any:
    value = report.serializable_value(name)
    return value.isoformat() if isinstance(value, datetime) else value
