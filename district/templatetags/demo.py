from typing import Any

from django import template
from django.conf import settings

from district.demo.sign_ins import PASSWORD, SIGN_INS

register = template.Library()


@register.simple_tag
def demo_sign_ins() -> dict[str, Any] | None:
    return {"people": SIGN_INS, "password": PASSWORD} if settings.DEMO else None
