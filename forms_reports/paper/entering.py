"""Entering what was keyed as a signed version, and voiding an entry that does not belong."""

from dataclasses import replace
from datetime import datetime

from django.db import transaction
from django.utils import timezone

from aer.core.errors import Refused
from emissions.editing import locked
from emissions.facility_details import restore_facility
from emissions.forms.validation import CheckForm
from emissions.models import Report, Status
from emissions.workspace import Workspace
from emissions.writing import create_reports, facility_data, replace_contents
from facilities.models import Duty, User
from forms_reports.core import causes
from forms_reports.core.paper_entry import DECLARATION_ON_PAPER, PaperEntry, Purpose
from forms_reports.core.printout import Signing
from forms_reports.filing import mail
from forms_reports.filing.assessment import open_bill
from forms_reports.filing.bills import Basis
from forms_reports.filing.check_answers import save_checked
from forms_reports.filing.next_version import NextVersion
from forms_reports.filing.signing import (
    ChangedSinceSeen,
    pass_on_details,
    put_in_force,
    require_fit_to_sign,
)
from forms_reports.filing.tallies import drop_filing
from forms_reports.filing.transitions import log, require_reason, set_status
from forms_reports.models import (
    Adjustment,
    AdjustmentKind,
    AdjustmentReversal,
    Decision,
    Filing,
    PaperCopy,
    Submission,
    VersionKind,
)
from forms_reports.models.submissions import SCAN, effective_versions
from forms_reports.paper.farm_drafts import restore_farm_draft
from forms_reports.paper.keying import blank, locked_paper, paper_in_force
from forms_reports.paper.scans import problem_of_reuse


@transaction.atomic
def enter_paper(
    report: Report,
    user: User,
    *,
    seen: str | None = None,
    check: CheckForm | None = None,
    at: datetime | None = None,
    make_pdf: bool = True,
) -> Submission:
    """`seen` is the fingerprint of the NextVersion shown, and `check` what was typed beside it."""
    at = at or timezone.now()
    if check and seen:
        seen = save_checked(check.workspace, check, seen)
    paper = locked_paper(report, user)
    if (report := paper.report).set_aside:
        raise Refused("This report was set aside by a merge or a sale. Cancel the keying.")
    if problem := problem_of_reuse(paper):
        raise Refused(problem)
    open_bill(report, at)
    next_version = NextVersion.of(Workspace(report, user), at)
    if seen is not None and seen != next_version.fingerprint:
        raise ChangedSinceSeen
    require_fit_to_sign(next_version)
    entry = PaperEntry(Purpose(paper.purpose), str(user), paper.postmark, paper.scan_data)
    signing = replace(
        _signing(next_version, entry, paper.signer_name, at),
        amount_enclosed=paper.amount_enclosed,
        check_number=paper.check_number,
    )
    if not next_version.filing:
        pass_on_details(report, facility_data(report.facility))
    paper.submission = put_in_force(next_version, signing, user, make_pdf=make_pdf)
    paper.save(update_fields=["submission"])
    paper.submission.attachments.create(
        file_id=paper.scan_id, reference=SCAN, name=paper.scan_name, size=paper.scan_size
    )
    return paper.submission


@transaction.atomic
def void_paper(
    report: Report, user: User, version: int, reason: str, *, at: datetime | None = None
) -> None:
    """For a paper keyed under the wrong facility or year, or one that was never meant as filed.

    Its records are kept. What stood before it stands again: an earlier version, or nothing.
    """
    user.require(Duty.REVIEW)
    at, reason = at or timezone.now(), require_reason(reason, "this entry is being voided")
    filing = open_bill(report := locked(report), at)
    if not filing or filing.version != version:
        raise Refused("This report has changed since you opened the page. Look at it again.")
    require_voidable(report)
    *earlier, voided = effective_versions(report.submissions.with_records())
    news = causes.VOIDED.format(version=voided.version)
    log(report, user, at, causes.for_the_log(news, report.year_id, reason))
    if earlier:
        _put_back(earlier[-1], voided, filing, user, reason, at)
    else:
        _void_report(filing, user, reason, at)
    mail.tell_adjusted(report.facility, report.year_id, news, reason)


def require_voidable(report: Report) -> None:
    if not paper_in_force(report):
        raise Refused("No version from paper is in force, so this cannot be voided.")
    if report.is_being_keyed:
        raise Refused("This report is being keyed in. Finish or cancel that first.")
    if report.status == Status.AMENDING:
        raise Refused("The farm is amending this report. It must first sign or discard that.")
    if (
        len(effective_versions(report.submissions.all())) == 1
        and report.payments.unreversed().exists()
    ):
        raise Refused(
            "There is money on this report. Start keying the paper where it belongs and move the "
            "money there, which keeps its date. Or reverse it."
        )


def _signing(next_version: NextVersion, entry: PaperEntry, name: str, at: datetime) -> Signing:
    return Signing(
        version=next_version.version,
        signer_name=name,
        signer_email="",
        signed_at=at,
        declaration=DECLARATION_ON_PAPER,
        amendment_reason=next_version.reason,
        warnings=next_version.warnings,
        paper=entry,
    )


def _put_back(
    earlier: Submission, voided: Submission, filing: Filing, user: User, reason: str, at: datetime
) -> None:
    """A new version with the earlier one's stored figures, which counts from its date."""
    report, was, basis = filing.report, earlier.statement, Basis.of(filing)
    history = basis.history
    if voided.stands_as == VersionKind.AMENDMENT:
        history = replace(history, versions=history.versions[:-1])
    basis = replace(basis, history=history).with_figures_of(was)
    last = replace(history.versions[-1], billable=basis.pounds.billable, lines=basis.fees.lines)
    basis = replace(basis, history=history.corrected_by(last))
    report.unconfirmed = {}
    replace_contents([(report, was.report)])
    previous = Workspace(report := locked(report), user).previous
    reason = f"Puts back version {earlier.version}. {reason}"
    next_version = NextVersion(
        report, basis.statement, previous, filing, basis.ledger.paid, basis, voiding=reason
    )
    signing = _signing(
        next_version, PaperEntry(Purpose.VOIDING, str(user)), earlier.signer_name, at
    )
    assert earlier.printout.signature
    signature = earlier.printout.signature
    signing = replace(
        signing,
        declaration=signature.declaration,
        translated_into=signature.translated_into,
        translated_declaration=signature.translated_declaration,
    )
    put_back = put_in_force(next_version, signing, user, tell=False)
    if Decision.objects.filter(submission=earlier, outcome=Status.ACCEPTED).exists():
        # Its figures were accepted already, and exports must not wait to have them again.
        Decision.objects.create(submission=put_back, outcome=Status.ACCEPTED, by=user, at=at)
        set_status(filing, Status.ACCEPTED, accepted=put_back)


def _void_report(filing: Filing, user: User, reason: str, at: datetime) -> None:
    """The year is open to the facility again, with any draft that the paper had displaced."""
    report = filing.report
    on_its_bill = Adjustment.objects.on(report).unreversed().exclude(kind=AdjustmentKind.EXTENSION)
    AdjustmentReversal.objects.bulk_create(
        AdjustmentReversal(adjustment=each, reason=reason, by=user, at=at) for each in on_its_bill
    )
    restore_facility(report)
    Report.objects.filter(pk=report.pk).update(voided_at=at)
    first = PaperCopy.objects.filter(report=report).earliest("pk")
    if first.state_before:
        draft = Report(facility=report.facility, year=report.year)
        create_reports([(draft, blank(draft))])
        restore_farm_draft(first, draft)
    drop_filing(filing)
