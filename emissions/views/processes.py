"""Step 5: processes, and their pollutant rows."""

from functools import partial

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from aer.core.messages import Message, joined
from emissions.core.process_edits import with_entry, with_process
from emissions.editing import editing
from emissions.forms.pollutants import PollutantChoiceForm, PollutantForm
from emissions.forms.processes import PATH_STEPS, ActivityForm, ThroughputForm
from emissions.links import carrying, onward, way_back
from emissions.models import Process
from emissions.tables import ProcessTable
from emissions.views.saving import attempt, report_page
from emissions.workspace import Workspace
from emissions.writing import save_processes
from facilities.access import SignedInRequest

STEP = "processes"


def processes(request: SignedInRequest, pk: int) -> HttpResponseBase:
    workspace = Workspace.open(request.user, pk)
    return report_page(
        request,
        workspace,
        "processes",
        Message("Processes"),
        STEP,
        table=ProcessTable.of(workspace),
    )


def activity(request: SignedInRequest, pk: int, es: int, p: int | None = None) -> HttpResponseBase:
    """A GET with choices in its query narrows the lists, and shows the default rows."""
    workspace = Workspace.open(request.user, pk)
    chosen = {name: request.GET[name] for name in (*PATH_STEPS, "activity") if name in request.GET}
    form = partial(ActivityForm, source=es, process=p, initial=chosen)
    what = (
        Message("Added a process to {source}", source=f"ES{es}") if p is None else _changed(es, p)
    )
    tried = attempt(request, workspace, what, form)
    if tried.saved and way_back(request) and tried.form.changed().throughput is not None:
        return redirect(way_back(request))
    if tried.saved:
        return redirect(carrying(request, _process_url(pk, es, tried.result)))
    title = (
        Message("Add a process to {source}", source=f"ES{es}")
        if p is None
        else Message("Change {reference}", reference=f"ES{es}-P{p}")
    )
    back = _process_url(pk, es, p) if p else reverse("emissions:source", args=[pk, es])
    template = "activity_choice" if request.htmx else "activity"
    button = (
        Message("Save") if p and way_back(request) else Message("Save and enter the throughput")
    )
    return report_page(
        request, workspace, template, title, STEP, form=tried.form, back=back, button=button
    )


def process(request: SignedInRequest, pk: int, es: int, p: int) -> HttpResponseBase:
    workspace = Workspace.open(request.user, pk)
    form = partial(ThroughputForm, source=es, process=p)
    tried = attempt(request, workspace, _changed(es, p), form)
    if tried.saved and tried.form.changes_unit_of_own_factors:
        messages.warning(
            request, Message("Your own factors are now per the new unit. Check them below.")
        )
        return redirect(request.get_full_path())
    if tried.saved and ("complete" in request.POST or "undo" in request.POST):
        return complete_process(request, pk, es, p)
    if tried.saved:
        return redirect(onward(request, f"{_process_url(pk, es, p)}#criteria"))
    result = workspace.result(es, p)
    findings = [f for f in workspace.findings if (f.place.source, f.place.process) == (es, p)]
    title = joined(" ", (result.reference, result.title))
    return report_page(
        request,
        workspace,
        "process",
        title,
        STEP,
        form=tried.form,
        result=result,
        findings=findings,
    )


@require_POST
def complete_process(request: SignedInRequest, pk: int, es: int, p: int) -> HttpResponseBase:
    workspace = Workspace.open(request.user, pk)
    workspace.require_preparer()
    completed = "undo" not in request.POST
    if completed and any((e.place.source, e.place.process) == (es, p) for e in workspace.errors):
        messages.error(
            request, Message("Fix this process's errors before you mark it as completed.")
        )
        return redirect(carrying(request, _process_url(pk, es, p)))
    with editing(workspace, _changed(es, p)) as locked:
        _row(locked, es, p).update(completed=completed)
    if completed:
        return redirect(onward(request, reverse("emissions:source", args=[pk, es])))
    return redirect(carrying(request, _process_url(pk, es, p)))


def delete_process(request: SignedInRequest, pk: int, es: int, p: int) -> HttpResponseBase:
    workspace = Workspace.open(request.user, pk)
    workspace.require_preparer()
    result = workspace.result(es, p)
    if request.method == "POST":
        with editing(
            workspace, Message("Deleted {reference}", reference=result.reference)
        ) as locked:
            _row(locked, es, p).delete()
        messages.success(request, Message("{reference} deleted.", reference=result.reference))
        return redirect(onward(request, reverse("emissions:source", args=[pk, es])))
    title, back = Message("Delete {name}?", name=result.reference), _process_url(pk, es, p)
    return report_page(request, workspace, "delete", title, STEP, doomed=[result], back=back)


def add_pollutant(request: SignedInRequest, pk: int, es: int, p: int) -> HttpResponseBase:
    workspace = Workspace.open(request.user, pk)
    if request.method != "POST" and not workspace.may_prepare:  # A finding's link leads here.
        return redirect("emissions:process", pk, es, p)
    workspace.require_preparer()
    title = Message("Add a pollutant to {reference}", reference=workspace.result(es, p).reference)
    form = PollutantChoiceForm(request.POST or None)
    if form.is_valid():
        return redirect(
            carrying(
                request,
                reverse("emissions:pollutant", args=[pk, es, p, form.cleaned_data["pollutant"]]),
            )
        )
    back = _process_url(pk, es, p)
    return report_page(
        request, workspace, "form", title, STEP, form=form, back=back, button=Message("Continue")
    )


def pollutant(request: SignedInRequest, pk: int, es: int, p: int, key: str) -> HttpResponseBase:
    workspace = Workspace.open(request.user, pk)
    form = partial(PollutantForm, source=es, process=p, key=key)
    tried = attempt(
        request,
        workspace,
        Message("Changed {pollutant} of {process}", pollutant=key, process=f"ES{es}-P{p}"),
        form,
    )
    back = _process_url(pk, es, p) + ("#toxics" if tried.form.pollutant.is_toxic else "#criteria")
    if tried.saved:
        return redirect(onward(request, back))
    title = Message(
        "{pollutant} from {process}", pollutant=str(tried.form.pollutant), process=f"ES{es}-P{p}"
    )
    return report_page(request, workspace, "pollutant", title, STEP, form=tried.form, back=back)


def delete_pollutant(
    request: SignedInRequest, pk: int, es: int, p: int, key: str
) -> HttpResponseBase:
    workspace = Workspace.open(request.user, pk)
    workspace.require_preparer()
    emission = workspace.result(es, p).emission(key)
    if emission is None or emission.entry is None:
        raise Http404(Message("You have entered nothing for this pollutant."))
    back = _process_url(pk, es, p)
    if request.method == "POST":
        what = Message("Deleted {pollutant} of {process}", pollutant=key, process=f"ES{es}-P{p}")
        with editing(workspace, what) as locked:
            changed = with_entry(locked.result(es, p).process, key, None)
            save_processes(locked.report, locked.data, with_process(locked.data, es, changed))
        return redirect(onward(request, back))
    title = Message(
        "Delete your {pollutant} entry from {process}?",
        pollutant=str(emission.pollutant),
        process=f"ES{es}-P{p}",
    )
    return report_page(request, workspace, "delete", title, STEP, back=back)


def _changed(es: int, p: int) -> str:
    return Message("Changed {reference}", reference=f"ES{es}-P{p}")


def _process_url(pk: int, es: int, p: int) -> str:
    return reverse("emissions:process", args=[pk, es, p])


def _row(workspace: Workspace, es: int, p: int) -> QuerySet[Process]:
    workspace.result(es, p)
    return Process.objects.filter(source__report=workspace.report, source__number=es, number=p)
