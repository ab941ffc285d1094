from django.urls import include, path

from forms_reports.views import downloads, forms, summaries

app_name = "forms_reports"

urlpatterns = [
    path("reports/<int:pk>/summary/", summaries.summary, name="summary"),
    path("reports/<int:pk>/compare/", summaries.compare, name="compare"),
    path("reports/<int:pk>/print/", forms.print_page, name="print"),
    path("reports/<int:pk>/forms/<slug:name>/", forms.form, name="form"),
    path("reports/<int:pk>/explain/", forms.explain, name="explain"),
    path("reports/<int:pk>/package.pdf", downloads.package, name="package"),
    path("reports/<int:pk>/workbook.xlsx", downloads.workbook, name="workbook"),
    path("reports/<int:pk>/cers.xml", downloads.cers, name="cers"),
    path("farms/", include("forms_reports.farms.urls")),
]
