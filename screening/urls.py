from django.urls import path

from screening import views

app_name = "screening"

urlpatterns = [
    path("", views.worksheet, name="worksheet"),
    path("from-report/<int:pk>/", views.from_report, name="from_report"),
]
