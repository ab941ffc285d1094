from django.urls import include, path

from aer import error_pages, session_expiry

handler400 = error_pages.bad_request
handler429 = error_pages.too_many_requests  # allauth looks for this one.
handler500 = error_pages.server_error

urlpatterns = [
    path("", include("district.urls")),
    path("", include("forms_reports.urls")),
    path("", include("forms_reports.filing.urls")),
    path("", include("forms_reports.paper.urls")),
    path("", include("district.register.urls")),
    path("review/", include("district.review.urls")),
    path("", include("emissions.urls")),
    path("", include("enrolling.urls")),
    path("", include("facilities.urls")),
    path("accounts/continue/", session_expiry.kept_form, name="kept_form"),
    path("accounts/", include("allauth.account.urls")),
    path("accounts/2fa/", include("allauth.mfa.urls")),
    path("accounts/oidc/", include("facilities.accounts.sign_on_urls")),
    path("", include("api.urls")),
    path("billing/", include("billing.urls")),
    path("herds/", include("herds.urls")),
    path("letters/", include("letters.urls")),
    path("inventories/", include("inventory.urls")),
    path("public/", include("district.public.urls")),
    path("screening/", include("screening.urls")),
]
