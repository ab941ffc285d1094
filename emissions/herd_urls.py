from django.urls import path

from emissions.views import averages, worksheet

MONTHS, FLOCKS = {"by": "months"}, {"by": "flocks"}

urlpatterns = [
    path("", worksheet.worksheet, name="worksheet"),
    path("manure/<slug:kind>/", worksheet.manure_evidence, name="manure_evidence"),
    path("<slug:line>/months/", averages.line_average, MONTHS, name="months"),
    path("<slug:line>/flocks/", averages.line_average, FLOCKS, name="flocks"),
    path("<int:es>/<int:p>/months/", averages.process_average, MONTHS, name="process_months"),
    path("<int:es>/<int:p>/flocks/", averages.process_average, FLOCKS, name="process_flocks"),
]
