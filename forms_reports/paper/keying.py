"""Taking a report over to key in its paper, and letting it go again.

While `Report.is_being_keyed`, staff who review edit it through the farm's pages, and the farm
only reads it. What the farm had typed is kept apart, and what it has signed is never touched.
"""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from aer.core.errors import Refused
from aer.core.messages import Message
from aer.locks import lock_against_deletion
from emissions import attachments
from emissions.core.report import AttachmentData, ReportData
from emissions.editing import lock_farm, locked, start_report
from emissions.models import Origin, Report, ReportingYear, Status
from emissions.reading import report_data
from emissions.report_files import export_report
from emissions.writing import facility_data, replace_contents
from facilities.models import Duty, Facility, User
from forms_reports.core.paper_entry import Purpose
from forms_reports.core.wording import day_text
from forms_reports.filing.transitions import filing_of, log, set_status
from forms_reports.models import Filing, PaperCopy
from forms_reports.models.submissions import effective_versions
from forms_reports.paper.farm_drafts import has_unsigned_work, restore_farm_draft, work_of
from forms_reports.paper.scans import problem_with_scan

NO_WORK: dict[str, object] = {
    "ready_at": None,
    "ready_by": None,
    "prepared_by": None,
    "unconfirmed": {},
}


@dataclass(frozen=True)
class MailedReport:
    """What came in the post. `scan` is a file's name and bytes; None keeps the one there is."""

    postmark: date
    signer_name: str
    scan: tuple[str, bytes] | None = None
    reason: str = ""
    amount_enclosed: Decimal | None = None
    check_number: str = ""


class FarmHasDraft(Refused):
    def __init__(self) -> None:
        super().__init__(
            "The farm has unsigned work of its own on this report. Check that it meant to file "
            "on paper, then check the box to put that work aside."
        )


def purpose_for(report: Report | None) -> Purpose:
    """What a paper that arrives now is."""
    if report is None or report.status == Status.DRAFT:
        return Purpose.ORIGINAL
    return Purpose.CORRECTION if report.status == Status.RETURNED else Purpose.AMENDMENT


def paper_in_force(report: Report) -> PaperCopy | None:
    """None where the farm signed the version in force itself, which staff never key again."""
    versions = [] if report.set_aside else effective_versions(report.submissions.all())
    return PaperCopy.objects.filter(submission=versions[-1]).first() if versions else None


@transaction.atomic
def start_keying(
    facility: Facility,
    year: ReportingYear,
    user: User,
    envelope: MailedReport,
    *,
    rekeying: bool = False,
    put_aside: bool = False,
    at: datetime | None = None,
) -> Report:
    """With `rekeying`, it mends the entry in force. With `put_aside`, a farm's draft gives way."""
    user.require(Duty.REVIEW)
    at = at or timezone.now()
    lock_against_deletion(ReportingYear.objects.filter(pk=year.pk))
    facility = lock_farm(facility)
    is_new = not Report.objects.of(facility).filter(year=year).exists()
    report = locked(start_report(facility, year, user))
    if report.is_being_keyed:
        raise Refused("This report is already being keyed in. Finish or cancel that first.")
    if has_unsigned_work(report) and not put_aside:
        raise FarmHasDraft
    paper = PaperCopy(report=report, purpose=purpose_for(report), started_by=user)
    if rekeying:
        if not (mended := paper_in_force(report)):
            raise Refused("The version in force was not keyed in, so only the farm can change it.")
        paper.purpose = Purpose.REKEYING
        _set_scan(paper, mended.scan_data)
    filing = filing_of(report)
    draft = export_report(report_data(report)) if report.is_editable and not is_new else None
    if not is_new:
        paper.state_before = work_of(report) | _position_of(filing)
        paper.state_before["had_work"] = has_unsigned_work(report)
    _describe(paper, envelope, at, draft)
    _clear_for_keying(paper, filing, at)
    started = (
        Message("Started to mend the keying of the {year} report")
        if rekeying
        else Message("Started to key in a paper {purpose} of the {year} report")
    )
    log(report, user, at, Message(started, purpose=Message(paper.purpose), year=year.key))
    return locked(report)


@transaction.atomic
def change_envelope(report: Report, user: User, envelope: MailedReport) -> None:
    paper, at = locked_paper(report, user), timezone.now()
    _describe(paper, envelope, at)
    text = Message("Changed the details of the paper {year} report", year=report.year_id)
    log(paper.report, user, at, text)


@transaction.atomic
def cancel_keying(report: Report, user: User) -> None:
    """The report is as the keying found it. One that the keying began is gone."""
    paper = locked_paper(report, user)
    report, before = paper.report, paper.state_before
    text = Message("Canceled keying in the {year} report from paper", year=report.year_id)
    log(report, user, timezone.now(), text)
    if not (before or report.payments.exists()):
        report.delete()
        return
    Report.objects.filter(pk=report.pk).update(is_being_keyed=False, edited_at=None, answers={})
    if filing := filing_of(report):
        replace_contents([(report, filing.submission.statement.report)])
        position = {name: before[name] for name in _position_of(filing)}
        set_status(filing, position.pop("status"), **position)
    else:
        replace_contents([(report, blank(report))])
    if before:
        restore_farm_draft(paper, report)
    paper.delete()


def locked_paper(report: Report, user: User) -> PaperCopy:
    user.require(Duty.REVIEW)
    if not (paper := PaperCopy.objects.on(report := locked(report))):
        raise Refused("This report is no longer being keyed in.")
    paper.report = report
    return paper


def blank(report: Report) -> ReportData:
    facility = facility_data(report.facility)
    return ReportData(format=1, year=report.year_id, facility=facility, sources=())


def _position_of(filing: Filing | None) -> dict[str, str]:
    names = ("status", "amendment_reason", "status_before_amendment")
    return {name: getattr(filing, name) for name in names} if filing else {}


def _clear_for_keying(paper: PaperCopy, filing: Filing | None, at: datetime) -> None:
    """An original starts blank, and anything else from the version in force."""
    report, row = paper.report, Report.objects.filter(pk=paper.report_id)
    row.update(is_being_keyed=True, edited_at=at, **NO_WORK)
    report.unconfirmed = {}
    if filing:
        replace_contents([(report, filing.submission.statement.report)])
        if filing.status != Status.RETURNED:
            was = filing.status_before_amendment or filing.status
            set_status(
                filing, Status.AMENDING, amendment_reason=paper.reason, status_before_amendment=was
            )
    else:  # Not even with the permitted devices: staff key only what is on the paper.
        row.update(origin=Origin.BLANK, origin_notes=[], answers={}, replaced_details={})
        replace_contents([(report, blank(report))])


def _describe(
    paper: PaperCopy, envelope: MailedReport, at: datetime, farm_draft: bytes | None = None
) -> None:
    _require_possible(envelope.postmark, paper, timezone.localdate(at))
    if not envelope.signer_name.strip():
        raise Refused("Give the name of the person who signed the paper.")
    if paper.purpose in (Purpose.AMENDMENT, Purpose.REKEYING) and not envelope.reason.strip():
        raise Refused("Give the reason for this version.")
    if not (envelope.scan or paper.scan_id):
        raise Refused("Attach the scan of the paper.")
    if envelope.scan and (problem := problem_with_scan(*envelope.scan)):
        raise Refused(problem)
    files = [file for file in (envelope.scan, farm_draft and ("draft.json", farm_draft)) if file]
    kept = attachments.keep_all(files)
    if envelope.scan:
        _set_scan(paper, kept[0])
    if farm_draft:
        paper.farm_draft_id = kept[-1].sha256
    for name in ("postmark", "signer_name", "reason", "amount_enclosed", "check_number"):
        setattr(paper, name, getattr(envelope, name))
    paper.save()


def _set_scan(paper: PaperCopy, scan: AttachmentData) -> None:
    paper.scan_id, paper.scan_name, paper.scan_size = scan.sha256, scan.name, scan.size


def _require_possible(postmark: date, paper: PaperCopy, today: date) -> None:
    report = paper.report
    if postmark > today:
        raise Refused("The postmark cannot be in the future.")
    if postmark < report.year.starts:
        raise Refused(
            f"The postmark is before {report.year_id} began. Check the date and the year."
        )
    earlier = effective_versions(report.submissions.all())[: -1 if paper.is_rekeying else None]
    if earlier and postmark < (last := earlier[-1]).sent_on:
        raise Refused(
            f"The postmark is before version {last.version}, of {day_text(last.sent_on)}, so this "
            "paper does not replace it. If only the paper came in time, give an extension."
        )
