"""The report's menu. Each step's state is worked out from the data, never stored."""

from dataclasses import dataclass

from django.template.defaultfilters import pluralize
from django.urls import reverse

from emissions.core.checks import Step
from emissions.workspace import Workspace

State = tuple[str, str]

DONE = ("Done", "good")
TO_DO = ("To do", "info")
TO_FIX = ("To fix", "bad")
TO_CHECK = ("To check", "warn")
NOT_NEEDED = ("Not needed", "plain")
STATELESS = ("", "")


@dataclass(frozen=True)
class MenuItem:
    key: str
    number: str
    name: str
    url: str
    state: str
    tone: str


def menu(workspace: Workspace) -> list[MenuItem]:
    data = workspace.data
    empty = NOT_NEEDED if data.status.is_closed else TO_DO
    has_livestock = any(r.activity and r.activity.is_livestock for r in workspace.current.results)
    burns_fuel = data.fuels or any(result.fuel for result in workspace.current.results)
    in_processes = (Step.ACTIVITY, Step.THROUGHPUT, Step.POLLUTANT)

    def state(*steps: Step, started: object = True, otherwise: State = empty) -> State:
        return _state(workspace, steps) if started else otherwise

    def item(key: str, number: int | None, name: str, page: str, shown: State) -> MenuItem:
        url = reverse(page, args=[workspace.report.pk])
        return MenuItem(key, str(number or ""), name, url, *shown)

    details = state(Step.FACILITY)
    details = TO_DO if details == TO_FIX else details
    herd = state(Step.HERD, started=has_livestock, otherwise=NOT_NEEDED if data.sources else empty)
    if data.abbreviated:
        return [
            item("details", 1, "Facility", "emissions:details", details),
            item("worksheet", 2, "Counts", "emissions:worksheet", herd),
            item("validation", 3, "Check", "emissions:validation", _validation(workspace)),
            item("submit", 4, "Sign", "filing:submit", _submission(workspace)),
        ]
    fuels = state(Step.FUELS, started=burns_fuel, otherwise=NOT_NEEDED)
    sources = state(Step.SOURCE, started=data.sources)
    processes = state(*in_processes, started=workspace.current.results)
    substances = DONE if data.substances else ("Optional", "plain")
    return [
        item("worksheet", None, "Herd worksheet", "emissions:worksheet", herd),
        item("details", 1, "Facility information", "emissions:details", details),
        item("status", 2, "Status update", "emissions:status", state(Step.STATUS)),
        item("fuels", 3, "Combustion fuels", "emissions:fuels", fuels),
        item("sources", 4, "Emission sources", "emissions:sources", sources),
        item("processes", 5, "Processes", "emissions:processes", processes),
        item("substances", 6, "Additional toxics", "emissions:substances", substances),
        item("validation", 7, "Data validation", "emissions:validation", _validation(workspace)),
        item("summary", 8, "Summaries", "forms_reports:summary", STATELESS),
        item("print", 9, "Print", "forms_reports:print", STATELESS),
        item("submit", 10, "Submission", "filing:submit", _submission(workspace)),
    ]


def next_url(workspace: Workspace) -> str:
    """The shortest way on: the counts, then the facility's details, then the check."""
    steps = {finding.place.step for finding in workspace.errors}
    page = (
        "worksheet" if Step.HERD in steps else "details" if Step.FACILITY in steps else "validation"
    )
    return reverse(f"emissions:{page}", args=[workspace.report.pk])


def _state(workspace: Workspace, steps: tuple[Step, ...]) -> State:
    if not workspace.report.is_editable:
        return DONE
    if any(finding.place.step in steps for finding in workspace.errors):
        return TO_FIX
    return TO_CHECK if any(f.place.step in steps for f in workspace.unexplained) else DONE


def _validation(workspace: Workspace) -> State:
    if not workspace.report.is_editable:
        return DONE
    if errors := len(workspace.errors):
        return f"{errors} error{pluralize(errors)}", "bad"
    if warnings := len(workspace.unexplained):
        return f"{warnings} warning{pluralize(warnings)}", "warn"
    return DONE


def _submission(workspace: Workspace) -> State:
    if not workspace.report.is_editable:
        return "Signed", "good"
    return ("Not ready", "plain") if workspace.errors else TO_DO
