"""The reports of a reviewer who has gone go back to nobody, so that others pick them up."""

from typing import Any

from emissions.editing import lock_reports
from facilities.models import LogEntry, User
from forms_reports.core.wording import counted
from forms_reports.models import Filing


def unassign_reports(user: User, by: User, **kwargs: Any) -> None:
    """The sender holds the user's lock, which whoever assigns a report takes first."""
    theirs = Filing.objects.filter(assignee=user)
    lock_reports(list(theirs.values_list("pk", flat=True)))
    if count := theirs.update(assignee=None):
        text = f"Assigned the {counted(count, 'report')} of {user.name_and_email} to nobody."
        LogEntry.objects.create(user=by, text=text, internal=True)
