from django.http import HttpResponseBase
from django.shortcuts import redirect
from django_htmx.http import HttpResponseClientRedirect, reswap, retarget

from emissions.forms.worksheet import WorksheetForm
from emissions.steps import next_url
from emissions.views.saving import attempt, report_page
from emissions.workspace import Workspace
from facilities.access import SignedInRequest


def worksheet(request: SignedInRequest, pk: int) -> HttpResponseBase:
    """With htmx each change is saved, and only the totals and messages are sent back."""
    workspace = Workspace.open(request.user, pk)
    tried = attempt(request, workspace, "Changed the herd worksheet", WorksheetForm)
    form = tried.form
    if tried.saved:
        workspace = form.workspace.after_edit(tried.result)
        if "continue" in request.POST:
            onward = next_url(workspace)
            return HttpResponseClientRedirect(onward) if request.htmx else redirect(onward)
        if not request.htmx:
            return redirect("emissions:worksheet", pk)
        form = WorksheetForm(workspace)

    def page(template: str) -> HttpResponseBase:
        return report_page(request, workspace, template, "Herd worksheet", "worksheet", form=form)

    if not request.htmx:
        return page("worksheet")
    if form.has_conflict:
        return reswap(retarget(page("worksheet_form"), "#worksheet"), "outerHTML")
    return page("worksheet_saved")
