"""The monthly counts or flocks behind a head count."""

from functools import partial

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse

from aer.core.decimals import figure
from aer.core.messages import Message
from emissions.answers import manure_unanswered
from emissions.forms.averages import AverageForm, FlocksForm, MonthsForm
from emissions.links import carrying, onward
from emissions.views.saving import attempt, report_page
from emissions.workspace import Workspace
from facilities.access import SignedInRequest

FORMS: dict[str, type[AverageForm]] = {"months": MonthsForm, "flocks": FlocksForm}
LOGGED = {
    "months": Message("Changed the months behind a head count"),
    "flocks": Message("Changed the flocks behind a head count"),
}


def line_average(request: SignedInRequest, pk: int, line: str, by: str) -> HttpResponseBase:
    back = f"{reverse('emissions:worksheet', args=[pk])}#id_{line}"
    return _average(request, pk, by, back, partial(FORMS[by], line=line))


def process_average(
    request: SignedInRequest, pk: int, es: int, p: int, by: str
) -> HttpResponseBase:
    back = reverse("emissions:process", args=[pk, es, p])
    return _average(request, pk, by, back, partial(FORMS[by], row=(es, p)))


def _average(
    request: SignedInRequest, pk: int, by: str, back: str, form: partial[AverageForm]
) -> HttpResponseBase:
    workspace = Workspace.open(request.user, pk)
    tried = attempt(request, workspace, LOGGED[by], form)
    animals = tried.form.animals
    if not tried.saved:
        title = (
            Message("{animals} by month", animals=animals.label)
            if by == "months"
            else Message("{animals} by flock", animals=animals.label)
        )
        return report_page(request, workspace, by, title, "worksheet", form=tried.form, back=back)
    if tried.result is not None:
        average = figure(tried.result)
        messages.success(
            request,
            Message(
                "{animals}: the year's average is {average}.",
                animals=animals.label,
                average=average,
            ),
        )
    if "stay" in request.POST:
        return redirect(request.get_full_path())
    saved = Workspace.open(request.user, pk)
    if animals.kind in manure_unanswered(saved.report, saved.data):
        return redirect(carrying(request, back))
    return redirect(onward(request, back))
