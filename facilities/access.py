"""Who may open a page. Another farm's object is a 404; a page above one's role is a 403."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django_htmx.middleware import HtmxDetails

from aer.core.messages import Message
from facilities.models import Duty, User

View = TypeVar("View", bound=Callable[..., Any])


class SignedInRequest(HttpRequest):
    """What a view gets once LoginRequiredMiddleware has let the request through."""

    user: User
    htmx: HtmxDetails


def _only(allowed: Callable[[User], bool], refusal: str) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: SignedInRequest, *args: Any, **kwargs: Any) -> Any:
            if not allowed(request.user):
                raise PermissionDenied(refusal)
            return view(request, *args, **kwargs)

        return cast(View, guarded)

    return decorate


staff_only = _only(lambda user: user.is_district_staff, Message("This page is for district staff."))
administrators_only = _only(
    lambda user: user.is_administrator, Message("This page is for the district's administrators.")
)


def needs(duty: Duty, *, staff_may_look: bool = False) -> Callable[[View], View]:
    """A page for staff with this duty. With `staff_may_look`, only sending to it takes the duty."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: SignedInRequest, *args: Any, **kwargs: Any) -> Any:
            if not (staff_may_look and request.method in ("GET", "HEAD")):
                request.user.require(duty)
            return view(request, *args, **kwargs)

        return staff_only(cast(View, guarded))

    return decorate
