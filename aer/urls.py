from django.urls import include, path

urlpatterns = [
    path("", include("district.urls")),
    path("", include("forms_reports.urls")),
    path("", include("forms_reports.filing.urls")),
    path("review/", include("district.review.urls")),
    path("", include("emissions.urls")),
    path("", include("facilities.urls")),
    path("accounts/", include("allauth.urls")),
    path("herds/", include("herds.urls")),
    path("inventories/", include("inventory.urls")),
    path("screening/", include("screening.urls")),
]
