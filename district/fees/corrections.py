"""The pages on which an administrator corrects many signed bills at once."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django_htmx.http import HttpResponseClientRefresh

from aer.core.errors import Refused
from district.forms import ShownField, posted, refusals_shown_on
from emissions.models import ReportingYear
from facilities.access import SignedInRequest, administrators_only, staff_only
from forms_reports.filing import corrections as correcting
from forms_reports.filing import impact
from forms_reports.filing.adjusting import require_authority
from forms_reports.filing.adjustment_forms import reason_field
from forms_reports.models import AdjustmentKind, RateCorrection


class ReasonForm(forms.Form):
    reason = reason_field()


class CorrectionForm(ReasonForm):
    seen = ShownField(required=False)

    def clean_seen(self) -> int:
        seen = self.cleaned_data["seen"]
        return int(seen) if seen.isascii() and seen.isdigit() else 0


class RuleForm(ReasonForm):
    which = forms.ChoiceField(
        label="Which bills?",
        choices={"all": "All of them", "falling": "Only those that go down"},
        widget=forms.RadioSelect,
        error_messages={"required": "Choose which bills."},
    )

    field_order = ["which", "reason"]


@administrators_only
def corrections(request: SignedInRequest, key: str) -> HttpResponse:
    year = get_object_or_404(ReportingYear, key=key)
    schedule = year.schedules.first()
    form = CorrectionForm(posted(request), initial={"seen": schedule and schedule.pk})
    if form.is_valid():
        with refusals_shown_on(form):
            correcting.correct_rates(year, request.user, **form.cleaned_data)
            return redirect("district:corrections", key)
    made = _corrections_of(year)
    is_running = any(each["is_being_applied"] or each["is_being_reversed"] for each in made)
    if request.htmx and not is_running:
        return HttpResponseClientRefresh()
    context = {
        "title": f"Correct the signed {year} bills",
        "year": year,
        "schedule": schedule,
        "corrections": made,
        "is_running": is_running,
        "filed": year.filings.count(),
        "marked": year.filings.filter(superseded_rates=True).exists(),
        "impact": schedule and not is_running and impact.impact_of_correcting(year, schedule.data),
        "form": form,
    }
    template = "district/corrections_made.html" if request.htmx else "district/corrections.html"
    return render(request, template, context)


@administrators_only
def reverse_correction(request: SignedInRequest, pk: int) -> HttpResponse:
    correction = get_object_or_404(RateCorrection, pk=pk)
    year = correction.schedule.year
    back = reverse("district:corrections", args=[year.key])
    if (
        correction.pk in correcting.being_reversed()
        or not correction.adjustments.unreversed().exists()
    ):
        messages.info(request, "Nothing of this correction is left to reverse.")
        return redirect(back)
    if request.method != "POST":
        try:
            correcting.require_reversible(correction)
        except Refused as refusal:
            messages.info(request, str(refusal))
            return redirect(back)
    form = ReasonForm(posted(request))
    if form.is_valid():
        with refusals_shown_on(form):
            correcting.reverse_correction(correction, request.user, form.cleaned_data["reason"])
            return redirect(back)
    context = {
        "title": f"Reverse a correction of the {year} rates",
        "intro": f"Each report that “{correction}” reached goes back to the rates that it had. "
        "The published rates stay as they are.",
        "impact": impact.impact_of_reversing(correction),
        "form": form,
        "button": "Reverse the correction",
        "danger": True,
        "back": back,
    }
    return render(request, "district/many_bills.html", context)


@staff_only
def surcharge_rule(request: SignedInRequest) -> HttpResponse:
    """Any of the staff can read the list."""
    if request.method == "POST":
        require_authority(request.user, AdjustmentKind.PRESENT_RULE)
    form = RuleForm(posted(request))
    if form.is_valid():
        with refusals_shown_on(form):
            typed = form.cleaned_data
            correcting.apply_present_rule(
                request.user, typed["reason"], rises_too=typed["which"] == "all"
            )
            messages.success(
                request, "The present rule is applied. A long list takes a few minutes."
            )
            return redirect("district:surcharge_rule")
    changed = impact.impact_of_present_rule()
    context = {
        "title": "Bills under the earlier surcharge rule",
        "intro": "A bill worked out by release 1.0 keeps that release's rule until an "
        "administrator applies the present one, which judges each dollar once and counts all "
        "money that came by the due date.",
        "impact": changed,
        "none": "The present rule would change no bill.",
        "with_years": True,
        "form": form if changed.bills and request.user.is_administrator else None,
        "button": "Apply the present rule",
        "back": reverse("district:years"),
    }
    return render(request, "district/many_bills.html", context)


def _corrections_of(year: ReportingYear) -> list[dict[str, Any]]:
    made = RateCorrection.objects.filter(schedule__year=year).select_related("schedule", "by")
    counted = made.annotate(
        reached=Count("adjustments"),
        reversed=Count("adjustments", filter=Q(adjustments__reversal__isnull=False)),
    )
    applying, reversing = correcting.being_applied(), correcting.being_reversed()
    return [
        {
            "correction": correction,
            "is_being_applied": correction.pk in applying,
            "is_being_reversed": correction.pk in reversing,
        }
        for correction in counted.order_by("-pk")
    ]
