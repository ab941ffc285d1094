from django.urls import path

from letters import views

app_name = "letters"

urlpatterns = [
    path("<int:pk>/", views.mailing, name="mailing"),
    path("<int:pk>/letters.pdf", views.pdf, name="pdf"),
    path("<int:pk>/retry/", views.retry, name="retry"),
    path("<int:pk>/delete/", views.delete, name="delete"),
]
