"""Showing and saving a form that edits a report."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from django.contrib import messages
from django.http import HttpResponseBase

from aer.core.errors import Refused
from aer.core.messages import Message
from aer.tables import render_tables
from emissions.answers import record_answers
from emissions.editing import editing
from emissions.forms.base import ReportForm
from emissions.links import way_back
from emissions.workspace import Workspace
from facilities.access import SignedInRequest

Form = TypeVar("Form", bound=ReportForm)

NO_LONGER_READY = Message(
    "Your change undid “Ready to sign”. Mark the report ready again, or sign it."
)


@dataclass(frozen=True)
class Attempt(Generic[Form]):
    """`result` is what the form's `save` returned."""

    form: Form
    saved: bool = False
    result: Any = None


class _Invalid(Exception):
    """Leaves the editing block without logging an edit."""


def attempt(
    request: SignedInRequest,
    workspace: Workspace,
    what: str,
    make_form: Callable[..., Form],
    answers: str = "",
    *,
    keeps_ready: bool = False,
) -> Attempt[Form]:
    """On a POST, check and save the form under the report's lock, against what is stored then.

    `answers` names the question that saving it answers. `keeps_ready` is as for `editing`.
    """
    if request.method != "POST":
        return Attempt(make_form(workspace))
    try:
        with editing(workspace, what, keeps_ready=keeps_ready) as locked:
            form = make_form(locked, request.POST, request.FILES)
            if not form.is_valid():
                raise _Invalid
            result = form.save()  # type: ignore[attr-defined]
            if answers:
                record_answers(locked.report, {answers: True})
            if locked.report.ready_at and not keeps_ready:
                messages.warning(request, NO_LONGER_READY)
            return Attempt(form, saved=True, result=result)
    except _Invalid:
        return Attempt(form)
    except Refused as refusal:
        form = make_form(workspace, request.POST, request.FILES)
        form.add_error(None, str(refusal))
        return Attempt(form)


def report_page(
    request: SignedInRequest,
    workspace: Workspace,
    template: str,
    title: str,
    step: str,
    **context: Any,
) -> HttpResponseBase:
    context |= {"workspace": workspace, "title": title, "step": step}
    if back := way_back(request):
        context |= {"back": back, "way_back": back}
    return render_tables(request, f"emissions/{template}.html", context)
