"""A report in farm words, row by row, for the page on which its answers are checked."""

from dataclasses import dataclass

from django.utils.text import slugify

from aer.core.messages import Message
from emissions.answer_sheet import animals, farm, figures
from emissions.answer_sheet.rows import Answer
from emissions.answers import unconfirmed_figures
from emissions.core.checks import Finding, Place, Step, findings
from emissions.workspace import Workspace

UNANSWERED = "unanswered"


@dataclass(frozen=True)
class AnswerSheet:
    """`other_warnings` are about the report as a whole, and so stand beside no one answer."""

    sections: dict[str, list[Answer]]
    other_warnings: list[Finding]

    @property
    def answers(self) -> list[Answer]:
        return [answer for section in self.sections.values() for answer in section]

    @property
    def unanswered(self) -> list[Answer]:
        return [answer for answer in self.answers if answer.is_unanswered]

    @property
    def left_unanswered(self) -> list[Finding]:
        """The warnings that a report signed in this state carries to its reviewer."""
        return [
            findings.warning(
                UNANSWERED,
                Place(Step.VALIDATION, slugify(answer.label)),
                Message(
                    "“{question}” was left unanswered, so the report says: {answer}.",
                    question=answer.label,
                    answer=answer.value,
                ),
            )
            for answer in self.unanswered
        ]

    @property
    def unconfirmed(self) -> list[Answer]:
        return [answer for answer in self.answers if answer.mark]


def answer_sheet(workspace: Workspace) -> AnswerSheet:
    sections = {
        Message("Animals"): list(animals.answers(workspace)),
        Message("Equipment"): list(figures.equipment(workspace)),
        Message("Your own figures"): list(figures.own_figures(workspace)),
        Message("Other toxic substances"): list(figures.substances(workspace)),
        Message("The farm"): list(farm.answers(workspace)),
    }
    sheet = AnswerSheet({title: rows for title, rows in sections.items() if rows}, [])
    marks = unconfirmed_figures(workspace.report, workspace.data)
    by_topic: dict[str, Answer] = {}
    for answer in sheet.answers:
        answer.mark = next((marks[key] for key in answer.figures if key in marks), None)
        for topic in answer.topics:
            by_topic.setdefault(topic, answer)
    for warning in workspace.warnings:
        beside = next(filter(None, map(by_topic.get, _topics(warning.place))), None)
        (beside.warnings if beside else sheet.other_warnings).append(warning)
    return sheet


def _topics(place: Place) -> list[str]:
    """The closest first."""
    subject = place.reference or place.step
    process = Place(place.step, source=place.source, process=place.process).reference
    return [f"{subject}:{place.field}", subject, process]
