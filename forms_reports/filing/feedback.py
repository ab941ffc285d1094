"""What the district said when it returned a report, as the farm sees it."""

from dataclasses import dataclass

from django.urls import reverse

from aer.core.messages import joined
from emissions.models import Status
from emissions.workspace import Workspace
from forms_reports.core.rows import row_titles
from forms_reports.models import AdjustmentKind, Comment, Decision, Filing


@dataclass(frozen=True)
class Remark:
    """`url` is empty for the report as a whole, and for a row that has since been removed."""

    row: str
    text: str
    url: str = ""


@dataclass(frozen=True)
class Feedback:
    decision: Decision
    remarks: list[Remark]
    was_reopened: bool = False


def feedback_on(workspace: Workspace, filing: Filing | None) -> Feedback | None:
    if not filing or filing.status != Status.RETURNED:
        return None
    decision = Decision.objects.get(submission=filing.submission_id)
    if decision.outcome == Status.ACCEPTED:
        reopening = filing.submission.adjustments.filter(kind=AdjustmentKind.REOPENING).latest("pk")
        said = Decision(outcome=Status.RETURNED, message=reopening.reason, at=reopening.at)
        return Feedback(said, [], was_reopened=True)
    return Feedback(decision, remarks_of(filing, decision, _row_urls(workspace)))


def remarks_of(filing: Filing, decision: Decision, urls: dict[str, str]) -> list[Remark]:
    comments = list(Comment.objects.sent().filter(sent_with=decision))
    titles = row_titles(filing.submission.statement) if comments else {}
    return [
        Remark(
            joined(" ", [comment.reference, titles.get(comment.reference)]),
            comment.text,
            urls.get(comment.reference, ""),
        )
        for comment in comments
    ]


def _row_urls(workspace: Workspace) -> dict[str, str]:
    pk = workspace.report.pk
    urls = {
        f"ES{source.number}": reverse("emissions:source", args=[pk, source.number])
        for source in workspace.data.sources
    }
    for result in workspace.current.results:
        place = [pk, result.source_number, result.process.number]
        urls[result.reference] = reverse("emissions:process", args=place)
        for emission in result.emissions:
            row = f"{result.reference}-{emission.key}"
            urls[row] = reverse("emissions:pollutant", args=[*place, emission.key])
    return urls
