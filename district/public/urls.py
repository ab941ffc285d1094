from django.urls import path

from district.public import views

app_name = "public"

urlpatterns = [
    path("", views.search, name="search"),
    path("facilities/<int:pk>/", views.facility, name="facility"),
    path("counties/", views.counties, name="counties"),
    path("emissions.csv", views.whole_table, {"kind": "csv"}, name="csv"),
    path("emissions.xlsx", views.whole_table, {"kind": "xlsx"}, name="xlsx"),
]
