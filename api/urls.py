from django.contrib.auth.decorators import login_not_required
from django.urls import URLPattern, include, path

from api import reference, token_pages
from api.v1 import api

operations = api.urls
for pattern in operations[0]:
    if isinstance(pattern, URLPattern):
        login_not_required(pattern.callback)  # Each asks for a token instead.

pages = [
    path("account/tokens/", token_pages.tokens, name="tokens"),
    path("account/tokens/new/", token_pages.new_token, name="new_token"),
    path("account/tokens/<int:pk>/revoke/", token_pages.revoke, name="revoke_token"),
    path("api/v1/docs", reference.reference, name="reference"),
    path("api/v1/openapi.json", reference.openapi, name="openapi"),
]

urlpatterns = [
    path("", include((pages, "api"))),
    path("api/v1/", operations),
]
