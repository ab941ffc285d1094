from django.urls import URLPattern

app_name = "forms_reports"

urlpatterns: list[URLPattern] = []
