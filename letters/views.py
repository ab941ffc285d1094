from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.text import slugify
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from aer.downloads import PDF, download
from facilities.access import SignedInRequest, staff_only
from facilities.models import Duty
from letters import mailings
from letters.models import Mailing


@staff_only
@require_safe
def mailing(request: SignedInRequest, pk: int) -> HttpResponse:
    mailing = _mailing(request, pk)
    context = {
        "title": mailing.title,
        "mailing": mailing,
        "is_kept": mailings.is_kept(mailing),
        "is_being_made": mailings.is_being_made(mailing),
    }
    template = "letters/progress.html" if request.htmx else "letters/mailing.html"
    return render(request, template, context)


@staff_only
@require_safe
@never_cache
def pdf(request: SignedInRequest, pk: int) -> HttpResponse:
    mailing = _mailing(request, pk)
    content = mailings.download_letters(mailing, by=request.user)
    return download(content, f"{slugify(mailing.title)}-{mailing.pk}.pdf", PDF)


@staff_only
@require_POST
def retry(request: SignedInRequest, pk: int) -> HttpResponse:
    mailings.retry_mailing(mailing := _mailing(request, pk))
    return redirect(mailing)


@staff_only
@require_POST
def delete(request: SignedInRequest, pk: int) -> HttpResponse:
    mailings.delete_letters(mailing := _mailing(request, pk), by=request.user)
    messages.success(request, "Deleted the PDF. Letters that were printed are still good.")
    return redirect(mailing)


def _mailing(request: SignedInRequest, pk: int) -> Mailing:
    mailing = get_object_or_404(Mailing.objects.select_related("asked_by"), pk=pk)
    request.user.require(Duty[mailing.duty])
    return mailing
