"""What staff send from the queue and from a report's review page."""

import re
from typing import Any

from django import forms
from django.db import transaction

from aer.core.errors import Refused
from aer.tables import ROWS_PER_PAGE
from district.review.queue import active_staff
from district.review.report_review import ReportReview
from emissions.editing import locked
from emissions.models import ReportingYear
from facilities.membership import lock_user
from facilities.models import User
from forms_reports.filing import review
from forms_reports.filing.transitions import signed_filing
from forms_reports.models import Filing

NONE_SELECTED = "Select at least one report first."
TOO_MANY = f"Select at most {ROWS_PER_PAGE} reports at a time."
MOST_LETTERS = 2000


def assignee_field() -> "forms.ModelChoiceField[User]":
    return forms.ModelChoiceField(
        active_staff(),
        label="Assigned to",
        required=False,
        empty_label="Nobody",
        error_messages={"invalid_choice": "That person is not on the district's staff."},
    )


class KeysField(forms.Field):
    """The values of a page's ticked boxes, each of which must match `pattern`."""

    widget = forms.MultipleHiddenInput

    def __init__(self, pattern: str) -> None:
        self.pattern = pattern
        super().__init__(error_messages={"required": NONE_SELECTED})

    def validate(self, value: list[str]) -> None:
        super().validate(value)
        if len(value) > ROWS_PER_PAGE:
            raise forms.ValidationError(TOO_MANY)
        if not all(re.fullmatch(self.pattern, key) for key in value):
            raise forms.ValidationError("The selection could not be read. Select again.")


class SelectionForm(forms.Form):
    reports = KeysField("[0-9]{1,18}")
    action = forms.ChoiceField(choices=[("accept", "Accept"), ("assign", "Assign")])
    assignee = assignee_field()

    def __init__(self, data: Any, year: ReportingYear) -> None:
        super().__init__(data)
        self.year = year

    def clean_reports(self) -> Any:
        return Filing.objects.filter(year=self.year, pk__in=self.cleaned_data["reports"])


class VersionsForm(forms.Form):
    versions = KeysField("[0-9]{1,18}:[0-9]{1,6}")

    def clean_versions(self) -> dict[int, int]:
        pairs = (key.split(":") for key in self.cleaned_data["versions"])
        return {int(report): int(version) for report, version in pairs}


class ReviewForm(forms.Form):
    """One thing done on the review page. `prefix` is its name, and `anchor` its place there."""

    anchor = ""

    def __init__(self, report_review: ReportReview, data: Any = None, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        self.report_review, self.report = report_review, report_review.report

    def carry_out(self, user: User) -> str:
        """Returns what to tell the reviewer, or raises Refused."""
        raise NotImplementedError


class VersionedForm(ReviewForm):
    version = forms.IntegerField(min_value=1, widget=forms.HiddenInput)

    def require_version_seen(self) -> int:
        """Call inside a transaction, which then holds the report's lock."""
        seen, in_force = self.cleaned_data["version"], signed_filing(locked(self.report)).version
        if seen != in_force:
            raise Refused(
                f"The farm has signed version {in_force} since you opened this report. "
                "Look at that version first."
            )
        return in_force


class StartForm(VersionedForm):
    prefix = "start"

    @transaction.atomic
    def carry_out(self, user: User) -> str:
        lock_user(user)
        version = self.require_version_seen()
        review.start_review(self.report, user)
        return f"Version {version} is now under review."


class AcceptForm(VersionedForm):
    prefix = "accept"

    def carry_out(self, user: User) -> str:
        version = self.cleaned_data["version"]
        review.accept_report(self.report, user, version)
        return f"Version {version} is accepted."


class ReturnForm(VersionedForm):
    prefix = "return"

    text = forms.CharField(
        label="Message to the farm",
        help_text="Say what to correct. Any waiting comments go with it.",
        required=False,
        max_length=MOST_LETTERS,
        widget=forms.Textarea,
    )

    def carry_out(self, user: User) -> str:
        version = self.cleaned_data["version"]
        review.return_report(self.report, user, version, self.cleaned_data["text"])
        return f"Version {version} is returned to the farm for correction."


class RemarkForm(VersionedForm):
    internal: bool
    text_label: str

    reference = forms.ChoiceField(label="About", required=False)
    text = forms.CharField(
        max_length=MOST_LETTERS,
        widget=forms.Textarea,
        error_messages={"required": "Write something first."},
    )

    def __init__(self, report_review: ReportReview, data: Any = None, **kwargs: Any) -> None:
        super().__init__(report_review, data, **kwargs)
        rows = [(row, f"{row} {title}") for row, title in report_review.rows.items()]
        self.fields["reference"].choices = [("", "The whole report"), *rows]  # type: ignore[attr-defined]
        self.fields["text"].label = self.text_label

    @transaction.atomic
    def carry_out(self, user: User) -> str:
        self.require_version_seen()
        text, row = self.cleaned_data["text"], self.cleaned_data["reference"]
        review.add_comment(self.report, user, text, reference=row, internal=self.internal)
        return ""


class CommentForm(RemarkForm):
    prefix, anchor, internal, text_label = "comment", "comments", False, "Comment for the farm"


class NoteForm(RemarkForm):
    prefix, anchor, internal, text_label = "note", "notes", True, "Internal note"


class RemoveCommentForm(ReviewForm):
    prefix, anchor = "remove", "comments"

    comment = forms.IntegerField(widget=forms.HiddenInput)

    def carry_out(self, user: User) -> str:
        comment = self.report.comments.filter(pk=self.cleaned_data["comment"]).first()
        if comment:  # A double click finds it gone.
            review.remove_comment(comment, user)
        return ""


class AssignForm(ReviewForm):
    prefix = "assign"

    assignee = assignee_field()

    def carry_out(self, user: User) -> str:
        assignee = self.cleaned_data["assignee"]
        review.assign(self.report, user, assignee)
        return f"The report is assigned to {assignee or 'nobody'}."


REVIEW_FORMS: dict[str, type[ReviewForm]] = {
    str(form.prefix): form
    for form in (
        StartForm,
        AcceptForm,
        ReturnForm,
        CommentForm,
        NoteForm,
        RemoveCommentForm,
        AssignForm,
    )
}
