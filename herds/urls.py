from django.urls import URLPattern

app_name = "herds"

urlpatterns: list[URLPattern] = []
