from django.urls import include, path
from django.views.generic import TemplateView

urlpatterns = [
    path("floor/", TemplateView.as_view(template_name="base.html")),
    path("", include("aer.urls")),
]
