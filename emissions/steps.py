"""The report's menus: the short path, and the district's ten steps.

A step is done once the farm has answered it and nothing in it is wrong or still only copied.
"""

from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import pgettext

from aer.core.messages import Message, counted
from emissions.answers import manure_unanswered, unconfirmed_figures
from emissions.core.checks import Step
from emissions.questions import (
    FIRST_QUESTIONS,
    Question,
    equipment_of,
    has_equipment,
    is_answered,
    is_livestock,
)
from emissions.workspace import Workspace

State = tuple[str, str]

DONE = (Message("Done"), "good")
TO_DO = (Message("To do"), "info")
TO_FIX = (Message("To fix"), "bad")
TO_CHECK = (Message("To check"), "warn")
NOT_NEEDED = (Message("Not needed"), "plain")
OPTIONAL = (Message("Optional"), "plain")
STATELESS = ("", "")


@dataclass(frozen=True)
class MenuItem:
    key: str
    number: str
    name: str
    url: str
    state: str
    tone: str


def short_path(workspace: Workspace) -> list[MenuItem]:
    states = _States(workspace)
    last_step = (
        Message("Check and enter") if workspace.report.is_being_keyed else Message("Check and sign")
    )
    return _items(
        workspace,
        ("questions", None, Message("A few questions"), "emissions:questions", states.questions()),
        ("worksheet", None, Message("Animals"), "emissions:worksheet", states.animals()),
        ("equipment", None, Message("Equipment"), "emissions:equipment", states.equipment()),
        ("contact", None, Message("Address and contact"), "emissions:contact", states.details()),
        ("submit", None, last_step, "filing:submit", states.submission()),
    )


def menu(workspace: Workspace) -> list[MenuItem]:
    """The steps of the district's own tool: ten, or four for an abbreviated report."""
    states = _States(workspace)
    if workspace.data.abbreviated:
        return _items(
            workspace,
            ("details", 1, Message("Facility"), "emissions:details", states.details()),
            ("worksheet", 2, Message("Counts"), "emissions:worksheet", states.animals()),
            (
                "validation",
                3,
                pgettext("step", "Check"),
                "emissions:validation",
                states.validation(),
            ),
            ("submit", 4, Message("Sign"), "filing:submit", states.submission()),
        )
    return _items(
        workspace,
        ("worksheet", None, Message("Herd worksheet"), "emissions:worksheet", states.animals()),
        ("details", 1, Message("Facility information"), "emissions:details", states.details()),
        ("status", 2, Message("Status update"), "emissions:status", states.status()),
        ("fuels", 3, Message("Combustion fuels"), "emissions:fuels", states.fuels()),
        ("sources", 4, Message("Emission sources"), "emissions:sources", states.sources()),
        ("processes", 5, Message("Processes"), "emissions:processes", states.processes()),
        (
            "substances",
            6,
            Message("Additional toxics"),
            "emissions:substances",
            states.substances(),
        ),
        ("validation", 7, Message("Data validation"), "emissions:validation", states.validation()),
        ("summary", 8, Message("Summaries"), "forms_reports:summary", STATELESS),
        ("print", 9, Message("Print"), "forms_reports:print", STATELESS),
        ("submit", 10, Message("Submission"), "filing:submit", states.submission()),
    )


def next_url(workspace: Workspace, *, after_animals: bool = False) -> str:
    """The first page of the short path that still wants an answer.

    A farm that has equipment may leave the worksheet empty: `after_animals` says that it has.
    """
    report, faulty = workspace.report, {finding.place.step for finding in workspace.errors}
    page = "filing:submit"
    if not is_answered(report, *FIRST_QUESTIONS):
        page = "emissions:questions"
    elif Step.HERD in faulty and not (after_animals and has_equipment(workspace)):
        page = "emissions:worksheet"
    elif has_equipment(workspace) and not equipment_of(workspace.current):
        page = "emissions:add_equipment"
    elif has_equipment(workspace) and not is_answered(report, Question.EQUIPMENT_LIST):
        page = "emissions:equipment"
    elif Step.FACILITY in faulty:
        page = "emissions:contact"
    return reverse(page, args=[report.pk])


def _items(workspace: Workspace, *steps: tuple[str, int | None, str, str, State]) -> list[MenuItem]:
    return [
        MenuItem(key, str(number or ""), name, reverse(page, args=[workspace.report.pk]), *state)
        for key, number, name, page, state in steps
    ]


class _States:
    """Where each step of one report stands."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace, self.report, self.data = workspace, workspace.report, workspace.data
        self.empty = NOT_NEEDED if self.data.status.is_closed else TO_DO
        marks = unconfirmed_figures(self.report, self.data)
        self.unconfirmed_rows = {key.partition(":")[0] for key in marks}

    def questions(self) -> State:
        return self._of(Step.STATUS) if is_answered(self.report, *FIRST_QUESTIONS) else TO_DO

    def animals(self) -> State:
        rows = {r.reference for r in self.workspace.current.results if is_livestock(r)}
        if not rows:
            return self.empty if self.data.is_blank else NOT_NEEDED
        if manure_unanswered(self.report, self.data):
            return TO_DO
        return self._of(Step.HERD, rows=rows)

    def equipment(self) -> State:
        if rows := {result.reference for result in equipment_of(self.workspace.current)}:
            return self._of(rows=rows)
        has_none = is_answered(self.report, Question.EQUIPMENT) and not has_equipment(
            self.workspace
        )
        return NOT_NEEDED if has_none else TO_DO

    def details(self) -> State:
        if (state := self._of(Step.FACILITY)) == TO_FIX:
            return TO_DO
        return state if is_answered(self.report, Question.DETAILS) else TO_CHECK

    def status(self) -> State:
        return self._of(Step.STATUS) if is_answered(self.report, Question.OPERATED) else TO_DO

    def fuels(self) -> State:
        if self.data.fuels or any(result.fuel for result in self.workspace.current.results):
            saved = (is_answered(self.report, q) for q in (Question.FUELS, Question.EQUIPMENT_LIST))
            return self._of(Step.FUELS) if any(saved) else TO_CHECK
        if is_answered(self.report, Question.FUELS):
            return DONE
        return TO_DO if self.equipment() == TO_DO else NOT_NEEDED

    def sources(self) -> State:
        if not self.data.sources:
            return self.empty
        state = self._of(Step.SOURCE)
        return TO_CHECK if state == DONE and self.unconfirmed_rows - {"substance"} else state

    def processes(self) -> State:
        rows = {result.reference for result in self.workspace.current.results}
        return self._of(rows=rows) if rows else self.empty

    def substances(self) -> State:
        return self._of(rows={"substance"}) if self.data.substances else OPTIONAL

    def validation(self) -> State:
        if not self.report.is_editable:
            return DONE
        if errors := len(self.workspace.errors):
            return counted("{count} error", "{count} errors", errors), "bad"
        if warnings := len(self.workspace.unexplained):
            return counted("{count} warning", "{count} warnings", warnings), "warn"
        if is_answered(self.report, Question.VALIDATION):
            return DONE
        return DONE if self.questions() == DONE and not self.unconfirmed_rows else TO_DO

    def submission(self) -> State:
        if not self.report.is_editable:
            return Message("Signed"), "good"
        return (Message("Not ready"), "plain") if self.workspace.errors else TO_DO

    def _of(self, *steps: Step, rows: set[str] | None = None) -> State:
        """By the findings on these pages, and the findings and marks on rows such as ES1-P2."""
        if not self.report.is_editable:
            return DONE
        rows = rows or set()
        findings = [
            finding
            for finding in (*self.workspace.errors, *self.workspace.unexplained)
            if finding.place.step in steps
            or f"ES{finding.place.source}-P{finding.place.process}" in rows
        ]
        if any(finding.is_error for finding in findings):
            return TO_FIX
        return TO_CHECK if findings or rows & self.unconfirmed_rows else DONE
