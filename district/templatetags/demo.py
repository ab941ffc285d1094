from typing import Any

from django import template
from django.conf import settings

from district.demo.sign_ins import ACCESS_CODE, PASSWORD, SIGN_INS

register = template.Library()


@register.simple_tag
def demo_sign_ins() -> dict[str, Any] | None:
    ways_in = {"people": SIGN_INS, "password": PASSWORD, "code": ACCESS_CODE}
    return ways_in if settings.DEMO else None
