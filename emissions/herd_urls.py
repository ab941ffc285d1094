from django.urls import path

from emissions.views import worksheet

urlpatterns = [
    path("", worksheet.worksheet, name="worksheet"),
]
