from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from facilities.models import Agency


def site(request: HttpRequest) -> dict[str, Any]:
    providers = settings.SOCIALACCOUNT_PROVIDERS
    return {
        "sign_on_name": providers["openid_connect"]["APPS"][0]["name"] if providers else "",
        "agency": SimpleLazyObject(Agency.current),
        "is_demo": settings.DEMO,
        "has_mail_server": settings.HAS_MAIL_SERVER,
    }
