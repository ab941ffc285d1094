"""Keeping what a signer types among the answers, as part of what they sign."""

from dataclasses import replace
from typing import Any

from django.db import transaction
from django.utils import timezone

from aer.core.messages import Message
from emissions.editing import editing
from emissions.forms.validation import CheckForm
from emissions.reading import report_data
from emissions.workspace import Workspace
from forms_reports.filing.next_version import NextVersion
from forms_reports.filing.signing import ChangedSinceSeen, submit_report
from forms_reports.models import Submission

CHECKED = Message("Checked the answers")


def save_checked(workspace: Workspace, check: CheckForm, seen: str) -> str:
    """Save a valid form, if the report is still the one whose fingerprint is `seen`.

    Returns the fingerprint to sign: that of the same report and fees, with these explanations.
    """
    if not (check.changes_explanations or check.ticked):
        return seen
    with editing(workspace, CHECKED, keeps_ready=True) as locked:
        next_version = NextVersion.of(locked, timezone.now())
        if locked is not check.workspace or next_version.fingerprint != seen:
            raise ChangedSinceSeen
        check.save()
        explanations = report_data(locked.report).explanations
        explained = next_version.statement.report.but(explanations=explanations)
        return replace(
            next_version, statement=replace(next_version.statement, report=explained)
        ).fingerprint


@transaction.atomic
def sign_checked(workspace: Workspace, check: CheckForm, seen: str, **signature: Any) -> Submission:
    """Both are done or neither. `signature` goes to `submit_report`."""
    seen = save_checked(workspace, check, seen)
    return submit_report(workspace.report, workspace.user, seen=seen, **signature)
