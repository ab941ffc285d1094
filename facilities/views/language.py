from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_POST
from django.views.i18n import set_language

from facilities.accounts.languages import remember_choice
from facilities.models import User


@login_not_required
@require_POST
def switch(request: HttpRequest) -> HttpResponse:
    if isinstance(request.user, User):
        remember_choice(request.user, request.POST.get("language", ""))
    return set_language(request)
