from collections.abc import Callable

from django import forms
from django.contrib import messages
from django.db.models import Exists, OuterRef
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from aer.downloads import download
from district.core.differences import edition_differences
from district.core.factors import OWN_FACTORS_ACTIVITY
from district.core.samples import trials
from district.editions import drafts
from district.editions.activity_form import ActivityForm
from district.editions.class_form import ClassForm
from district.editions.forms import CopyForm, PracticesForm, PublishForm, RenameForm, UploadForm
from district.forms import digest, posted, refusals_shown_on
from district.models import EditionDraft
from emissions.core.editions import Edition
from emissions.models import FactorEdition, Process, Report, ReportingYear
from emissions.models.report import EDITABLE_STATUSES
from facilities.access import SignedInRequest, administrators_only
from forms_reports.filing.impact import impact_of_factors
from forms_reports.models import FeeSchedule


@administrators_only
@require_safe
def editions(request: SignedInRequest) -> HttpResponse:
    context = {
        "title": "Factor editions",
        "editions": FactorEdition.objects.reverse().prefetch_related("years"),
        "drafts": EditionDraft.objects.select_related("started_by"),
    }
    return render(request, "district/editions.html", context)


@administrators_only
@require_safe
def edition_file(request: SignedInRequest, key: str) -> HttpResponse:
    return _as_file(get_object_or_404(FactorEdition, key=key).data)


@administrators_only
def copy_edition(request: SignedInRequest) -> HttpResponse:
    form = CopyForm(posted(request))
    if form.is_valid():
        values = form.cleaned_data
        copy = values["based_on"].data.but(key=values["key"], name=values["name"])
        return redirect(drafts.start_draft(copy, values["based_on"], request.user))
    return _start_page(request, form, "Start a new edition", "Start the draft")


@administrators_only
def upload_edition(request: SignedInRequest) -> HttpResponse:
    form = UploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        values = form.cleaned_data
        return redirect(drafts.start_draft(values["file"], values["based_on"], request.user))
    return _start_page(request, form, "Upload an edition", "Upload")


@administrators_only
@require_safe
def draft(request: SignedInRequest, pk: int) -> HttpResponse:
    draft = get_object_or_404(EditionDraft, pk=pk)
    old, new = draft.based_on.data, draft.data
    if "download" in request.GET:
        return _as_file(new)
    context = {
        "title": new.name,
        "draft": draft,
        "activities": [
            (activity, "Added" if was is None else "Changed" if was != activity else "")
            for activity in new.activities
            if activity.code != OWN_FACTORS_ACTIVITY
            for was in [old.activity(activity.code)]
        ],
        "classes": [(added, new.activity_counting(added.key)) for added in new.added_classes],
        "retired": [activity for activity in old.activities if not new.activity(activity.code)],
        "differences": edition_differences(old, new),
    }
    return render(request, "district/draft.html", context)


@administrators_only
def rename(request: SignedInRequest, pk: int) -> HttpResponse:
    draft = get_object_or_404(EditionDraft, pk=pk)
    form = RenameForm(posted(request), initial=dict(draft.data))
    what = "Changed the name or rounding"
    if _revised(request, draft, form, lambda edition: edition.but(**form.cleaned_data), what):
        return redirect(draft)
    return _draft_page(request, draft, form, "Name and rounding")


@administrators_only
def practices(request: SignedInRequest, pk: int) -> HttpResponse:
    draft = get_object_or_404(EditionDraft, pk=pk)
    form = PracticesForm(draft.data, posted(request))
    if _revised(request, draft, form, form.revise, "Changed the practices"):
        return redirect(draft)
    return _draft_page(request, draft, form, "Manure and dust practices")


@administrators_only
def activity(request: SignedInRequest, pk: int, code: str | None = None) -> HttpResponse:
    draft = get_object_or_404(EditionDraft, pk=pk)
    form = ActivityForm(draft.data, code, posted(request), request.GET.get("counting", ""))
    if code and (not form.old or code == OWN_FACTORS_ACTIVITY):
        raise Http404
    if form.is_valid():
        what = f"{'Changed' if code else 'Added'} the activity {form.activity}"
        if source := form.cleaned_data["source"]:
            what += f" from “{source}” ({form.cleaned_data['standing']})"
        if _revised(request, draft, form, form.revise, what):
            return redirect(draft)
    context = {"title": str(form.old or "Add an activity"), "draft": draft, "form": form}
    return render(request, "district/activity.html", context)


@administrators_only
def retire(request: SignedInRequest, pk: int, code: str) -> HttpResponse:
    """Takes an activity out of the draft, or brings back one that was taken out."""
    draft = get_object_or_404(EditionDraft, pk=pk)
    found = draft.data.activity(code) or draft.based_on.data.activity(code)
    if not found or code == OWN_FACTORS_ACTIVITY:
        raise Http404
    form = forms.Form(posted(request))
    if "undo" in request.POST:
        what, old = f"Brought back the activity {found}", draft.based_on.data
        done = _revised(
            request, draft, form, lambda e: drafts.with_activity_back(e, found, old), what
        )
    else:
        what = f"Retired the activity {found}"
        done = _revised(request, draft, form, lambda e: drafts.without_activity(e, code), what)
    if done:
        return redirect(draft)
    unsigned = Process.objects.filter(activity=code, source__report__status__in=EDITABLE_STATUSES)
    reports = unsigned.values("source__report").distinct().count()
    intro = (
        "In the years that use this edition, farms will have to choose another activity. "
        f"Unsigned reports that use it now: {reports:,}. Signed reports never change."
    )
    return _draft_page(request, draft, form, f"Retire {found}?", intro=intro, button="Retire it")


@administrators_only
def animal_class(request: SignedInRequest, pk: int, key: str | None = None) -> HttpResponse:
    """A class that no activity counts yet goes on to its factors."""
    draft = get_object_or_404(EditionDraft, pk=pk)
    form = ClassForm(draft.data, key, posted(request))
    if key and not form.old:
        raise Http404
    if form.is_valid() and form.added:
        animals = form.added.key
        what = f"{'Changed' if key else 'Added'} the class {animals.label}"
        if _revised(request, draft, form, form.revise, what):
            if draft.data.activity_counting(animals):
                return redirect(draft)
            return redirect(
                reverse("district:add_activity", args=[pk], query={"counting": animals})
            )
    if form.old:
        return _draft_page(request, draft, form, form.old.key.label)
    intro = "Their factors come next."
    return _draft_page(request, draft, form, "Add a class of animal", intro=intro)


@administrators_only
def remove_class(request: SignedInRequest, pk: int, key: str) -> HttpResponse:
    draft = get_object_or_404(EditionDraft, pk=pk)
    if not (added := draft.data.added_class(key)):
        raise Http404
    form, name = forms.Form(posted(request)), added.key.label.lower()
    what = f"Removed the class {added.key.label}"
    if _revised(request, draft, form, lambda edition: drafts.without_class(edition, key), what):
        return redirect(draft)
    intro = (
        f"Activities that cover only {name} are retired with them. In the years that use this "
        "edition, farms will have to take them out of unsigned reports. Signed ones never change."
    )
    return _draft_page(request, draft, form, f"Remove {name}?", intro=intro, button="Remove them")


@administrators_only
def discard(request: SignedInRequest, pk: int) -> HttpResponse:
    draft = get_object_or_404(EditionDraft, pk=pk)
    if request.method == "POST":
        drafts.discard_draft(draft, request.user)
        messages.success(request, "The draft is discarded.")
        return redirect("district:editions")
    intro = "Its changes will be lost. Published editions stay as they are."
    form = forms.Form()
    return _draft_page(
        request, draft, form, "Discard this draft?", intro=intro, button="Discard it", danger=True
    )


@administrators_only
def preview(request: SignedInRequest, pk: int) -> HttpResponse:
    draft = EditionDraft.objects.filter(pk=pk).first()
    if draft is None and request.method == "POST":
        messages.info(request, "That draft has already been published or discarded.")
        return redirect("district:editions")
    year = ReportingYear.objects.in_season()
    if draft is None or year is None:
        raise Http404
    form = PublishForm(posted(request), initial={"previewed": digest(draft.document)})
    if form.is_valid():
        with refusals_shown_on(form):
            values = form.cleaned_data
            edition = drafts.publish_draft(
                draft, values["previewed"], values["years"], request.user
            )
            messages.success(request, f"The {edition} is published.")
            return redirect("district:editions")
    old, new, schedule = draft.based_on.data, draft.data, FeeSchedule.objects.in_force(year.key)
    context = {
        "title": f"Preview the {new.name}",
        "draft": draft,
        "year": year,
        "illustrative": schedule.is_illustrative,
        "trials": trials(year.data, (old, schedule), (new, schedule)),
        "differences": edition_differences(old, new),
        "impacts": [
            (each, impact_of_factors(each, new))
            for each in ReportingYear.objects.filter(
                Exists(Report.objects.filter(year=OuterRef("pk")))
            )
        ],
        "obstacles": drafts.obstacles(draft),
        "form": form,
    }
    return render(request, "district/draft_preview.html", context)


def _revised(
    request: SignedInRequest,
    draft: EditionDraft,
    form: forms.Form,
    revise: Callable[[Edition], Edition],
    what: str,
) -> bool:
    if form.is_valid():
        with refusals_shown_on(form):
            drafts.revise_draft(draft, revise, what, request.user)
            messages.success(request, "The draft is saved. No report uses it until you publish it.")
            return True
    return False


def _as_file(edition: Edition) -> HttpResponse:
    content = edition.model_dump_json(indent=2).encode()
    return download(content, f"edition-{edition.key}.json", "application/json")


def _start_page(
    request: SignedInRequest, form: forms.Form, title: str, button: str
) -> HttpResponse:
    context = {
        "title": title,
        "intro": "It stays a draft until you have previewed and published it.",
        "form": form,
        "button": button,
        "back": reverse("district:editions"),
    }
    return render(request, "district/form_page.html", context)


def _draft_page(
    request: SignedInRequest, draft: EditionDraft, form: forms.Form, title: str, **words: object
) -> HttpResponse:
    context = {"title": title, "draft": draft, "form": form, "back": draft.get_absolute_url()}
    return render(request, "district/form_page.html", context | words)
