from django.urls import path

from forms_reports.views import forms

app_name = "forms_reports"

urlpatterns = [
    path("reports/<int:pk>/summary/", forms.print_page, name="summary"),
    path("reports/<int:pk>/compare/", forms.print_page, name="compare"),
    path("reports/<int:pk>/explain/", forms.print_page, name="explain"),
    path("reports/<int:pk>/print/", forms.print_page, name="print"),
    path("reports/<int:pk>/forms/<slug:name>/", forms.form, name="form"),
    path("reports/<int:pk>/package.pdf", forms.package, name="package"),
    path("reports/<int:pk>/workbook.xlsx", forms.workbook, name="workbook"),
]
