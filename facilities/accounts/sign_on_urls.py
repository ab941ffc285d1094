"""In place of allauth's own, which also let people sign up and connect accounts."""

from django.urls import path

from facilities.accounts import sign_on

urlpatterns = [
    path("<slug:provider_id>/login/", sign_on.start, name="openid_connect_login"),
    path("<slug:provider_id>/login/callback/", sign_on.finish, name="openid_connect_callback"),
]
