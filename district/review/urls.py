from django.urls import path

from district.review import views

app_name = "review"

urlpatterns = [
    path("", views.queue, name="dashboard"),
    path("queue/", views.queue, name="queue"),
    path("reports/<int:pk>/", views.report, name="report"),
]
