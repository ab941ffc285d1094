from django.urls import path

from district.review.views import dashboard, queue, report

app_name = "review"

urlpatterns = [
    path("", dashboard.dashboard, name="dashboard"),
    path("not-filed/", dashboard.not_filed, name="not_filed"),
    path("queue/", queue.queue, name="queue"),
    path("queue/accept/", queue.accept_together, name="accept_together"),
    path("reports/<int:pk>/", report.report, name="report"),
]
