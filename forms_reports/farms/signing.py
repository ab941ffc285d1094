"""Signing several reports with one password: each just as its signer last checked it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.contrib.sessions.backends.base import SessionBase
from django.utils import timezone

from aer.core.errors import Refused
from aer.core.messages import Message
from aer.core.stored_messages import packed, unpacked
from emissions.forms.validation import CheckForm
from emissions.models import Report
from emissions.workspace import Workspace
from facilities.models import User
from forms_reports.farms.bulk import BulkOutcome, for_each
from forms_reports.farms.listing import Farm
from forms_reports.filing.check_answers import save_checked
from forms_reports.filing.next_version import NextVersion
from forms_reports.filing.signing import ChangedSinceSeen, submit_report
from forms_reports.filing.transitions import Transition

SESSION_KEY = "checked_reports"
CHANGED = Message(
    "The report, its factors or its fees changed after you checked it. Check it again."
)
CHANGED_WHILE_OPEN = Message("This report changed after you opened the page. Look it over again.")


@dataclass(frozen=True)
class Checked:
    """A report as its signer saw it.

    `revision` shows an edit at a glance. The `fingerprint` also covers factors, rates and the
    amount due, and it alone decides what is signed.
    """

    report: int
    fingerprint: str
    revision: str
    balance: str

    @property
    def token(self) -> str:
        """What the signing page sends for it."""
        return f"{self.report}:{self.fingerprint}"


class CheckedReports:
    """Kept in the session, so that a check counts only for the person who made it."""

    def __init__(self, session: SessionBase) -> None:
        self.session = session

    def add(self, checked: Checked) -> None:
        self.session[SESSION_KEY] = self._stored | {str(checked.report): packed(vars(checked))}

    def forget(self, report: Report) -> None:
        self.session[SESSION_KEY] = {k: v for k, v in self._stored.items() if k != str(report.pk)}

    def of(self, farm: Farm) -> Checked | None:
        """None if the report was never checked, or has been edited or signed since."""
        if not (farm.report and farm.may_be_signed):
            return None
        stored = self._stored.get(str(farm.report.pk))
        is_current = stored and stored["revision"] == str(farm.report.revision)
        return Checked(**unpacked(stored)) if stored and is_current else None

    def is_stale(self, farm: Farm) -> bool:
        return farm.report is not None and str(farm.report.pk) in self._stored and not self.of(farm)

    @property
    def _stored(self) -> dict[str, dict[str, Any]]:
        return self.session.get(SESSION_KEY, {})


def check_report(workspace: Workspace, form: CheckForm, seen: str) -> Checked:
    """Save what was typed among the answers, if those shown are still the report's."""
    try:
        seen = save_checked(workspace, form, seen)
    except ChangedSinceSeen:
        raise Refused(CHANGED_WHILE_OPEN) from None
    workspace = Workspace.open(workspace.user, workspace.report.pk)
    Transition.SUBMIT.require(report := workspace.report)
    next_version = NextVersion.of(workspace, timezone.now())
    if next_version.fingerprint != seen:
        raise Refused(CHANGED_WHILE_OPEN)
    return Checked(report.pk, seen, str(report.revision), str(next_version.balance))


def sign_reports(
    farms: Sequence[Farm],
    seen: Mapping[int, str],
    checked: CheckedReports,
    user: User,
    **signature: Any,
) -> BulkOutcome:
    """`seen` has the fingerprint that the signing page listed for each report.

    The caller has checked the password. Each report gets a record of its own.
    """

    def sign(farm: Farm) -> None:
        if not (farm.report and farm.is_editable):
            raise Refused(Message("Already signed."))
        if not farm.may_be_signed:
            raise Refused(Message("You are not this farm's authorized signer."))
        check = checked.of(farm)
        if not check or check.fingerprint != seen[farm.report.pk]:
            raise Refused(
                CHANGED if check or checked.is_stale(farm) else Message("Check its answers first.")
            )
        checked.forget(farm.report)
        try:
            submit_report(farm.report, user, seen=check.fingerprint, **signature)
        except ChangedSinceSeen:
            raise Refused(CHANGED) from None

    return for_each(farms, sign)
