"""A form sent after its session ended is kept, and offered again once its author signs in.

Nothing is sent again without a click, and then it passes every check as any other request does.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import escape_leading_slashes
from django.views.decorators.cache import never_cache
from django_htmx.http import HttpResponseClientRedirect

from aer.error_pages import previous_page
from aer.rate_limits import MINUTE, TooManyRequests, limit_address

SESSION_KEY = "kept_form"
KEEP_SECONDS = 3600
MOST_CHARACTERS = 500_000
NEVER_KEPT = ("password", "csrfmiddlewaretoken")


def _typed(request: HttpRequest) -> dict[str, Any]:
    return {
        "action": escape_leading_slashes(request.get_full_path()),
        "fields": [
            (name, value)
            for name, values in request.POST.lists()
            if not any(secret in name.lower() for secret in NEVER_KEPT)
            for value in values
        ],
        "had_files": bool(request.FILES),
        "back": previous_page(request),
        "until": time.time() + KEEP_SECONDS,
    }


def _keep(request: HttpRequest) -> bool:
    typed = _typed(request)
    if 0 < sum(len(name) + len(value) for name, value in typed["fields"]) <= MOST_CHARACTERS:
        with suppress(TooManyRequests):
            limit_address(request, "keep-form", limit=20, per=MINUTE)
            request.session[SESSION_KEY] = typed
            return True
    return False


class SignInRequired(LoginRequiredMiddleware):
    def process_view(self, request: HttpRequest, *view: Any) -> HttpResponseBase | None:
        turned_away = super().process_view(request, *view)
        if not turned_away and request.method == "POST":
            kept = request.session.get(SESSION_KEY)
            if kept and kept["action"] == request.get_full_path():
                del request.session[SESSION_KEY]
        return turned_away

    def handle_no_permission(self, request: HttpRequest, view_func: Callable[..., Any]) -> Any:
        by_htmx = "HX-Request" in request.headers
        if request.method != "POST":
            # Leaving the page for a fragment's sake would cost what is typed on it.
            if by_htmx:
                return HttpResponse(status=401)
            return redirect_to_login(request.get_full_path())
        after = reverse("kept_form") if _keep(request) else previous_page(request)
        response = redirect_to_login(after)
        return HttpResponseClientRedirect(response["Location"]) if by_htmx else response


@login_not_required
@never_cache
def kept_form(request: HttpRequest) -> HttpResponse:
    kept = request.session.get(SESSION_KEY)
    fresh = kept if kept and kept["until"] > time.time() else None
    return render(request, "account/kept_form.html", {"kept": fresh})


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Signing in again in another tab changes the token, and leaves this tab's form stale."""
    own_origin = f"{request.scheme}://{request.get_host()}"
    if request.headers.get("Origin") != own_origin or "csrftoken" not in request.COOKIES:
        return render(request, "403_csrf.html", status=403)
    if "HX-Request" in request.headers and _keep(request):
        return HttpResponseClientRedirect(reverse("kept_form"))
    return render(request, "account/kept_form.html", {"kept": _typed(request)}, status=403)
