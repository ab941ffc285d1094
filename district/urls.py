from django.urls import path

from district.guides import views as guides
from district.program import views as program
from district.reference import views as reference

app_name = "district"

urlpatterns = [
    path("guides/images/<str:name>", guides.guide_image, name="guide_image"),
    path("guides/<slug:slug>/", guides.guide, name="guide"),
    path("reference/", reference.reference, name="reference"),
    path("district/", program.years, name="setup"),
    path("district/years/", program.years, name="years"),
    path("district/exports/", program.years, name="exports"),
]
