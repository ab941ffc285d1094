from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.views.decorators.csrf import csrf_exempt, csrf_protect
from django.views.decorators.http import require_POST
from django.views.i18n import set_language

from facilities.accounts.languages import remember_choice
from facilities.models import User


@login_not_required
@require_POST
@csrf_exempt
def switch(request: HttpRequest) -> HttpResponse:
    """A visitor's choice needs no token, so that reading a public page sets no cookie."""
    if isinstance(request.user, User):
        return _switch_account(request, request.user)
    return set_language(request)


@csrf_protect
def _switch_account(request: HttpRequest, user: User) -> HttpResponse:
    remember_choice(user, request.POST.get("language", ""))
    return set_language(request)
