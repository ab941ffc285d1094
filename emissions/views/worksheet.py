from functools import partial

from django.http import Http404, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django_htmx.http import HttpResponseClientRedirect, reswap, retarget

from aer.core.messages import Message
from emissions.core.herd import manure_field
from emissions.core.terms import AnimalKind
from emissions.forms.evidence import ManureEvidenceForm
from emissions.forms.worksheet import WorksheetForm
from emissions.links import on_this_site, onward
from emissions.steps import next_url
from emissions.views.saving import attempt, report_page
from emissions.workspace import Workspace
from facilities.access import SignedInRequest

TITLE = Message("Animals (herd worksheet)")


def worksheet(request: SignedInRequest, pk: int) -> HttpResponseBase:
    """With htmx each change is saved, and only the totals and messages are sent back."""
    workspace = Workspace.open(request.user, pk)
    tried = attempt(request, workspace, Message("Changed the herd worksheet"), WorksheetForm)
    form = tried.form
    if tried.saved:
        workspace = form.workspace.after_edit(tried.result)
        if "continue" in request.POST:
            url = onward(request, next_url(workspace, after_animals=True))
            return HttpResponseClientRedirect(url) if request.htmx else redirect(url)
        if not request.htmx:
            return redirect(on_this_site(request.POST.get("then", "")) or request.get_full_path())
        form = WorksheetForm(workspace)

    def page(template: str) -> HttpResponseBase:
        return report_page(request, workspace, template, TITLE, "worksheet", form=form)

    if not request.htmx:
        return page("worksheet")
    if form.has_conflict:
        return reswap(retarget(page("worksheet_form"), "#worksheet"), "outerHTML")
    return page("worksheet_saved")


def manure_evidence(request: SignedInRequest, pk: int, kind: str) -> HttpResponseBase:
    workspace = Workspace.open(request.user, pk)
    if kind not in (*workspace.current.edition.animal_kinds, *workspace.current.kinds):
        raise Http404(Message("There is no such kind of animal."))
    animals = AnimalKind(kind)
    form = partial(ManureEvidenceForm, kind=animals)
    tried = attempt(request, workspace, Message("Changed the evidence about manure"), form)
    back = f"{reverse('emissions:worksheet', args=[pk])}#id_{manure_field(animals, 'practice')}"
    if tried.saved:
        return redirect(onward(request, back))
    title = Message("Where the {manure} went", manure=animals.manure)
    return report_page(
        request, workspace, "manure_evidence", title, "worksheet", form=tried.form, back=back
    )
