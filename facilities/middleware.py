from collections.abc import Callable
from typing import Any

from allauth.mfa.utils import is_mfa_enabled
from django.contrib import messages
from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import translation
from django.utils.deprecation import MiddlewareMixin

from facilities.models import Agency, User


def lacks_second_factor(user: User | AnonymousUser) -> bool:
    return (
        getattr(user, "is_district_staff", False)
        and Agency.objects.filter(staff_need_second_factor=True).exists()
        and not is_mfa_enabled(user)
    )


class StaffSecondFactor(MiddlewareMixin):
    """Where the district requires an authenticator app, staff without one can only set it up."""

    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], *arguments: Any
    ) -> HttpResponse | None:
        if not getattr(view, "login_required", True) or view.__module__.startswith("allauth."):
            return None
        if lacks_second_factor(request.user):
            messages.warning(request, "District staff must set up an authenticator app to go on.")
            return redirect("mfa_activate_totp")
        return None


class PersonsLanguage(MiddlewareMixin):
    """What a person chose outranks their browser, on every device. Staff pages are in English."""

    def process_request(self, request: HttpRequest) -> None:
        if isinstance(user := request.user, User) and (language := user.fixed_language):
            translation.activate(language)
