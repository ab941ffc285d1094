"""The pages for a farm that has no account yet: entering a letter's code, and applying."""

from datetime import timedelta

from allauth.account.utils import perform_login
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from aer.core.errors import Refused
from aer.rate_limits import MINUTE, forget_attempt, limit_address
from enrolling import applications, codes
from enrolling.forms import AccessCodeForm, ApplicationForm, EmailForm
from facilities.accounts.forms import NewAccountForm
from facilities.models import AccessCode, Facility, User

WRONG_CODES, WRONG_CODES_IN = 10, 10 * MINUTE
NEW_ACCOUNTS_A_MINUTE = 20
APPLICATIONS_AN_HOUR = 10
# Keys of the session.
CODE, NEW_ACCOUNT = "access_code", "enrolled_account"


@login_not_required
@never_cache
def enroll(request: HttpRequest) -> HttpResponse:
    """A QR code's link only fills the field in, so that every try is a POST and is counted."""
    posted = request.POST if request.method == "POST" else None
    form = AccessCodeForm(posted, initial={"code": request.GET.get("code", "")})
    if form.is_valid():
        turn = limit_address(request, "access code", limit=WRONG_CODES, per=WRONG_CODES_IN)
        try:
            request.session[CODE] = codes.find_code(form.cleaned_data["code"]).pk
        except Refused as refusal:
            form.add_error("code", str(refusal))
        else:
            forget_attempt(turn)
            return redirect("enrolling:confirm")
    return render(request, "enrolling/enroll.html", {"title": _("Enroll your farm"), "form": form})


@login_not_required
@never_cache
def confirm(request: HttpRequest) -> HttpResponse:
    code = AccessCode.objects.filter(pk=request.session.get(CODE, 0)).first()
    if code is None:
        return redirect("enrolling:enroll")
    user = request.user if isinstance(request.user, User) else None
    if user and code.used_by == user and code.facility.role_of(user):  # Back, or a second click.
        return redirect(code.facility)
    codes.require_usable(code)
    form = None if user else NewAccountForm(request.POST or None)
    if user and request.method == "POST":
        codes.enroll(code, user)
        return redirect(_welcome(request, code.facility))
    if form and form.is_valid():
        limit_address(request, "enroll", limit=NEW_ACCOUNTS_A_MINUTE, per=MINUTE)
        try:
            user = codes.enroll_with_new_account(code, **form.cleaned_data)
        except Refused as refusal:
            form.add_error("email", str(refusal))
        else:
            return _sign_in(request, user, _welcome(request, code.facility))
    context = {"title": _("Is this your farm?"), "facility": code.facility, "form": form}
    return render(request, "enrolling/confirm.html", context)


@login_not_required
@never_cache
def correct_email(request: HttpRequest) -> HttpResponse:
    """Open only to the browser that has just made the account."""
    user = User.objects.filter(pk=request.session.get(NEW_ACCOUNT, 0), last_login=None).first()
    if user is None:
        return redirect("enrolling:enroll")
    form = EmailForm(request.POST or None, initial={"email": user.email})
    if form.is_valid():
        limit_address(request, "enroll", limit=NEW_ACCOUNTS_A_MINUTE, per=MINUTE)
        try:
            user = codes.correct_email(user, form.cleaned_data["email"])
        except Refused as refusal:
            form.add_error("email", str(refusal))
        else:
            return _sign_in(request, user, "/")
    context = {"title": _("Correct your email address"), "form": form, "button": _("Send the link")}
    return render(request, "kit/form_page.html", context)


@login_not_required
def apply(request: HttpRequest) -> HttpResponse:
    user = request.user if isinstance(request.user, User) else None
    if user and user.is_district_staff:
        raise PermissionDenied("Staff add a facility from the list of facilities.")
    form = ApplicationForm(request.POST or None, user=user)
    if form.is_valid():
        limit_address(request, "apply", limit=APPLICATIONS_AN_HOUR, per=timedelta(hours=1))
        application = applications.apply(form.cleaned_data, user)
        messages.success(
            request,
            _("Application %(number)s, for %(name)s, was sent. Your email address is %(email)s.")
            % {"number": application.pk, "name": application, "email": application.contact_email},
        )
        return redirect("enrolling:applied")
    context = {"title": _("Apply to list your farm"), "form": form}
    return render(request, "enrolling/apply.html", context)


@login_not_required
@require_safe
def applied(request: HttpRequest) -> HttpResponse:
    return render(request, "enrolling/applied.html", {"title": _("What happens next")})


def _welcome(request: HttpRequest, facility: Facility) -> str:
    """Says so, and returns where to go next."""
    text = _("You are now the authorized signer of %(name)s.") % {"name": facility.name}
    messages.success(request, text)
    return facility.get_absolute_url()


def _sign_in(request: HttpRequest, user: User, next_url: str) -> HttpResponse:
    """Where the site sends mail, the address is confirmed first."""
    if settings.HAS_MAIL_SERVER:
        request.session[NEW_ACCOUNT] = user.pk
        offer = _("Not %(email)s? Correct your address") % {"email": user.email}
        link = format_html('<a href="{}">{}</a>', reverse("enrolling:correct_email"), offer)
        messages.info(request, link)
    return perform_login(request, user, redirect_url=next_url, signup=True)
