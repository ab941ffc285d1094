"""Marking a report ready, and signing it."""

from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone, translation

from aer.core.errors import Refused
from aer.core.messages import Message
from aer.language import ENGLISH
from emissions.answer_sheet import answer_sheet
from emissions.core.report import FacilityData
from emissions.editing import locked
from emissions.facility_details import copy_to_facility
from emissions.models import Report, Status
from emissions.workspace import Workspace
from facilities.models import Agency, User
from forms_reports.core import causes
from forms_reports.core.printout import DECLARATION, Signing
from forms_reports.core.record import FORMAT, Record
from forms_reports.filing import mail
from forms_reports.filing.assessment import assess, open_bill
from forms_reports.filing.next_version import NextVersion
from forms_reports.filing.pricing import require_plausible
from forms_reports.filing.records import print_signed_version
from forms_reports.filing.transitions import Transition, log, set_status
from forms_reports.models import Filing, SignedAttachment, Submission


class ChangedSinceSeen(Refused):
    def __init__(self) -> None:
        super().__init__(
            Message(
                "The report, its factors or its fees changed after you opened this page, so it "
                "has not been signed. Look it over again, then sign."
            )
        )


@transaction.atomic
def mark_ready(report: Report, user: User, *, at: datetime | None = None) -> None:
    """Name the user on Form X as the preparer, and tell the signers. Any edit undoes the mark."""
    at = at or timezone.now()
    workspace = Workspace(report := locked(report), user)
    workspace.require_preparer()
    Transition.MARK_READY.require(report)
    require_fit_to_sign(NextVersion.of(workspace, at))
    if report.ready_by_id != user.pk:
        Report.objects.filter(pk=report.pk).update(ready_at=at, ready_by=user, prepared_by=user)
        log(
            report, user, at, Message("Marked the {year} report ready to sign", year=report.year_id)
        )
        mail.tell_ready(report, user)


@transaction.atomic
def submit_report(
    report: Report,
    user: User,
    *,
    name: str = "",
    seen: str | None = None,
    amount_enclosed: Decimal | None = None,
    check_number: str = "",
    title: str = "",
    phone: str = "",
    declared_in: str = ENGLISH,
    at: datetime | None = None,
    make_pdf: bool = True,
) -> Submission:
    """Sign the report and freeze it. The caller has checked the signer's password.

    `seen` is the fingerprint of the NextVersion that the signer was shown, and `declared_in` the
    language of that page. The worker makes the PDF from the record straight afterward; without
    `make_pdf`, the first download does.
    """
    at = at or timezone.now()
    report = locked(report)
    open_bill(report, at)
    next_version = _version_to_sign(report, user, at, was_asked=seen is not None)
    if seen is not None and seen != next_version.fingerprint:
        raise ChangedSinceSeen
    require_fit_to_sign(next_version)
    preparer = report.ready_by or report.prepared_by
    signing = Signing(
        version=next_version.version,
        signer_name=name or user.name,
        signer_email=user.email,
        signed_at=at,
        declaration=DECLARATION,
        preparer_name=str(preparer or ""),
        ready_at=report.ready_at,
        amendment_reason=next_version.reason,
        amount_enclosed=amount_enclosed,
        check_number=check_number,
        signer_title=title,
        signer_phone=phone,
        preparer_email=preparer.email if preparer else "",
        warnings=next_version.warnings,
    )
    if declared_in != ENGLISH:
        with translation.override(declared_in):
            shown = DECLARATION.in_words()
        signing = replace(signing, translated_into=declared_in, translated_declaration=shown)
    return put_in_force(next_version, signing, user, make_pdf=make_pdf)


def put_in_force(
    next_version: NextVersion,
    signing: Signing,
    user: User,
    *,
    make_pdf: bool = True,
    tell: bool = True,
) -> Submission:
    """Store this as the report's next version. The caller holds the report's lock."""
    report, at = next_version.report, signing.signed_at
    record = Record(FORMAT, Agency.current().name, signing, next_version.statement)
    submission, copy = next_version.frozen(record, user)
    submission.save(force_insert=True)
    copy.save(force_insert=True)
    attachments = next_version.attachments
    for attachment in attachments:
        attachment.submission = submission
    SignedAttachment.objects.bulk_create(attachments)
    Report.objects.filter(pk=report.pk).update(
        signed_edition=next_version.statement.edition.key,
        unconfirmed={},
        prepared_by=None,
        is_being_keyed=False,
    )
    if next_version.filing:
        pass_on_details(report, next_version.filing.submission.statement.report.facility)
    filing, under_audit = next_version.filing or Filing(report=report), next_version.under_audit
    set_status(filing, Status.SUBMITTED, **next_version.filing_columns(submission))
    if under_audit:
        assess(filing, under_audit, None, at, causes.AUDIT_STANDS, tell=False, always=True)
    what = Message(
        "version {version} ({kind}) of the {year} report, SHA-256 {sha256}",
        version=submission.version,
        kind=Message(submission.kind),
        year=report.year_id,
        sha256=submission.sha256,
    )
    done = (
        Message("Entered from paper {what}")
        if signing.paper
        else Message("Signed and submitted {what}")
    )
    log(report, user, at, Message(done, what=what))
    if tell:
        mail.tell_submitted(filing)
    if make_pdf:
        print_signed_version.enqueue(submission.pk)
    return submission


def _version_to_sign(report: Report, user: User, at: datetime, *, was_asked: bool) -> NextVersion:
    """Only the site's pages ask questions, so a program that signs leaves none unanswered."""
    workspace = Workspace(report, user)
    if not workspace.may_sign:
        raise PermissionDenied(Message("Only the farm's authorized signer can sign its report."))
    Transition.SUBMIT.require(report)
    unanswered = answer_sheet(workspace).left_unanswered if was_asked else ()
    return replace(NextVersion.of(workspace, at), unanswered=tuple(unanswered))


def pass_on_details(report: Report, signed_before: FacilityData) -> None:
    """An amendment or a correction changes its facility's details only once it is signed."""
    details = report.details.profile()
    changed = [name for name, value in details.items() if value != getattr(signed_before, name)]
    copy_to_facility(report, details, changed)


def require_fit_to_sign(next_version: NextVersion) -> None:
    if errors := next_version.errors:
        raise Refused(
            Message("Fix the report's errors first. {message}", message=errors[0].message)
        )
    require_plausible(next_version.statement)
