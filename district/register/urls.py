from django.urls import path

from district.register import views

app_name = "register"

urlpatterns = [
    path("facilities/<int:pk>/register/", views.overview, name="facility"),
    path("facilities/<int:pk>/exempt/", views.rule, name="rule"),
    path("facilities/<int:pk>/close/", views.close, name="close"),
    path("facilities/<int:pk>/sale/", views.sell, name="sell"),
    path("facilities/<int:pk>/sale/correct/", views.correct_sale, name="correct_sale"),
    path("facilities/<int:pk>/merge/", views.find_duplicate, name="find_duplicate"),
    path("facilities/<int:pk>/merge/<int:other>/", views.merge, name="merge"),
    path("district/register-changes/<int:pk>/undo/", views.undo, name="undo"),
]
