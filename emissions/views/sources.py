"""Step 4, emission sources, and step 6, additional toxic substances."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from aer.core.messages import Message, joined
from emissions.editing import editing
from emissions.forms.release_points import ReleasePointForm
from emissions.forms.sources import SourceForm, SubstanceForm
from emissions.links import carrying, onward
from emissions.tables import ProcessTable, SourceTable, SubstanceTable
from emissions.views.saving import attempt, report_page
from emissions.workspace import Workspace
from facilities.access import SignedInRequest


def sources(request: SignedInRequest, pk: int) -> HttpResponseBase:
    workspace = Workspace.open(request.user, pk)
    search = request.GET.get("search", "").strip()
    table = SourceTable.of(workspace, search)
    return report_page(
        request,
        workspace,
        "sources",
        Message("Emission sources"),
        "sources",
        table=table,
        search=search,
    )


def source(request: SignedInRequest, pk: int, es: int) -> HttpResponseBase:
    workspace = Workspace.open(request.user, pk)
    source = workspace.source(es)
    title, table = joined(" ", (f"ES{es}", source.title)), ProcessTable.of(workspace, es)
    return report_page(request, workspace, "source", title, "sources", source=source, table=table)


def edit_source(request: SignedInRequest, pk: int, es: int | None = None) -> HttpResponseBase:
    def form(workspace: Workspace, *sent: Any) -> SourceForm:
        source = None if es is None else get_object_or_404(workspace.report.sources, number=es)
        return SourceForm(workspace, *sent, instance=source)

    workspace = Workspace.open(request.user, pk)
    what = (
        Message("Added an emission source")
        if es is None
        else Message("Changed {reference}", reference=f"ES{es}")
    )
    tried = attempt(request, workspace, what, form)
    if tried.saved and es is None:
        messages.success(
            request,
            Message("{source} added. Now add its first process.", source=str(tried.result)),
        )
        return redirect(
            carrying(request, reverse("emissions:add_process", args=[pk, tried.result.number]))
        )
    if tried.saved:
        return redirect(onward(request, tried.result.get_absolute_url()))
    title = (
        Message("Add an emission source")
        if es is None
        else Message("Change {reference}", reference=f"ES{es}")
    )
    back = reverse("emissions:sources", args=[pk])
    return report_page(request, workspace, "form", title, "sources", form=tried.form, back=back)


def release_point(request: SignedInRequest, pk: int, es: int) -> HttpResponseBase:
    def form(workspace: Workspace, *sent: Any) -> ReleasePointForm:
        return ReleasePointForm(workspace, *sent, source=workspace.source(es))

    workspace = Workspace.open(request.user, pk)
    what = Message("Changed the release point of {source}", source=f"ES{es}")
    tried = attempt(request, workspace, what, form)
    back = reverse("emissions:source", args=[pk, es])
    if tried.saved:
        return redirect(onward(request, back))
    title = _("Release point of %(source)s") % {"source": f"ES{es} {tried.form.source.name}"}
    return report_page(request, workspace, "form", title, "sources", form=tried.form, back=back)


def delete_source(request: SignedInRequest, pk: int, es: int) -> HttpResponseBase:
    workspace = Workspace.open(request.user, pk)
    workspace.require_preparer()
    source = workspace.source(es)
    if request.method == "POST":
        with editing(workspace, Message("Deleted {reference}", reference=f"ES{es}")):
            workspace.report.sources.filter(number=es).delete()
        messages.success(request, Message("{reference} deleted.", reference=f"ES{es}"))
        return redirect(onward(request, reverse("emissions:sources", args=[pk])))
    return report_page(
        request,
        workspace,
        "delete",
        Message("Delete {name}?", name=joined(" ", (f"ES{es}", source.title))),
        "sources",
        doomed=[result for result in workspace.current.results if result.source_number == es],
        back=reverse("emissions:source", args=[pk, es]),
    )


def substances(request: SignedInRequest, pk: int) -> HttpResponseBase:
    workspace = Workspace.open(request.user, pk)
    table = SubstanceTable(list(workspace.report.substances.all()))
    return report_page(request, workspace, "substances", table.title, "substances", table=table)


def substance(request: SignedInRequest, pk: int, row: int | None = None) -> HttpResponseBase:
    def form(workspace: Workspace, *sent: Any) -> SubstanceForm:
        saved = None if row is None else get_object_or_404(workspace.report.substances, pk=row)
        return SubstanceForm(workspace, *sent, instance=saved)

    workspace = Workspace.open(request.user, pk)
    tried = attempt(request, workspace, Message("Changed the additional toxic substances"), form)
    back = reverse("emissions:substances", args=[pk])
    if tried.saved:
        return redirect(onward(request, back))
    title = Message("Add a substance") if row is None else Message("Change a substance")
    delete = row and carrying(request, reverse("emissions:delete_substance", args=[pk, row]))
    return report_page(
        request, workspace, "form", title, "substances", form=tried.form, back=back, delete=delete
    )


def delete_substance(request: SignedInRequest, pk: int, row: int) -> HttpResponseBase:
    workspace = Workspace.open(request.user, pk)
    workspace.require_preparer()
    substance = get_object_or_404(workspace.report.substances, pk=row)
    back = reverse("emissions:substances", args=[pk])
    if request.method == "POST":
        with editing(workspace, Message("Deleted an additional toxic substance")):
            substance.delete()
        return redirect(onward(request, back))
    return report_page(
        request,
        workspace,
        "delete",
        Message("Delete {name}?", name=substance.name),
        "substances",
        back=back,
    )
