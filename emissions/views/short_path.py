"""The short path's own pages: the first questions, equipment, and the farm's address."""

from copy import copy
from typing import Any

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse

from aer.core.messages import Message
from emissions.forms.contact import ContactForm
from emissions.forms.equipment import EquipmentForm, NewEquipmentForm
from emissions.forms.questions import QuestionsForm
from emissions.links import carrying, onward, way_back
from emissions.questions import Question, equipment_of, has_equipment
from emissions.steps import next_url
from emissions.views.saving import attempt, report_page
from emissions.workspace import Workspace
from facilities.access import SignedInRequest


def resume(request: SignedInRequest, pk: int) -> HttpResponseBase:
    workspace = Workspace.open(request.user, pk)
    return redirect(next_url(workspace) if workspace.can_edit else workspace.report)


def questions(request: SignedInRequest, pk: int) -> HttpResponseBase:
    workspace = Workspace.open(request.user, pk)
    tried = attempt(request, workspace, Message("Answered the first questions"), QuestionsForm)
    if not tried.saved:
        title = Message("A few questions")
        return report_page(request, workspace, "questions", title, "questions", form=tried.form)
    workspace = Workspace.open(request.user, pk)
    if way_back(request) and has_equipment(workspace) and not equipment_of(workspace.current):
        return redirect(carrying(request, _url("add_equipment", pk)))
    status = workspace.data.status
    closed_all_year = (
        status.is_closed and status.since and status.since <= workspace.report.year.starts
    )
    if closed_all_year and workspace.data.is_blank:
        return redirect(onward(request, next_url(workspace)))
    return redirect(onward(request, _url("worksheet", pk)))


def equipment(request: SignedInRequest, pk: int) -> HttpResponseBase:
    workspace = Workspace.open(request.user, pk)
    tried = attempt(request, workspace, Message("Changed the equipment"), EquipmentForm)
    if not tried.saved:
        return report_page(
            request, workspace, "equipment", Message("Equipment"), "equipment", form=tried.form
        )
    if "add" in request.POST:
        return redirect(carrying(request, _url("add_equipment", pk)))
    return redirect(onward(request, next_url(Workspace.open(request.user, pk))))


def add_equipment(request: SignedInRequest, pk: int) -> HttpResponseBase:
    workspace = Workspace.open(request.user, pk)
    tried = attempt(request, workspace, Message("Added equipment"), NewEquipmentForm)
    listing = _url("equipment", pk)
    if tried.saved:
        messages.success(request, Message("Added."))
        return redirect(carrying(request, listing))
    title = Message("Add an engine, boiler or tank")
    return report_page(
        request, workspace, "add_equipment", title, "equipment", form=tried.form, back=listing
    )


def contact(request: SignedInRequest, pk: int) -> HttpResponseBase:
    def form(workspace: Workspace, *sent: Any) -> ContactForm:
        return ContactForm(workspace, *sent, instance=copy(workspace.report.details))

    workspace = Workspace.open(request.user, pk)
    tried = attempt(
        request, workspace, Message("Changed the facility information"), form, Question.DETAILS
    )
    if tried.saved:
        return redirect(onward(request, next_url(Workspace.open(request.user, pk))))
    title = Message("Address and contact")
    return report_page(request, workspace, "contact", title, "contact", form=tried.form)


def _url(page: str, pk: int) -> str:
    return reverse(f"emissions:{page}", args=[pk])
