"""Lists, a page at a time. A cursor holds the last row's keys, so no page counts or skips rows."""

from collections.abc import Sequence
from datetime import UTC, date, datetime, time
from typing import Annotated, Any, Self, TypeVar

from django.core import signing
from django.db.models import Model, Q, QuerySet
from django.http import HttpRequest
from django.utils import timezone
from ninja import Schema
from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from aer.core.errors import BadInput
from api.limits import LARGEST_PAGE, USUAL_PAGE

Row = TypeVar("Row", bound=Model)


def _moment(text: str) -> datetime:
    """A day, or a time with no offset, is by the district's clock."""
    try:
        if len(text) == len("YYYY-MM-DD"):
            moment = datetime.combine(date.fromisoformat(text), time())
        else:
            moment = datetime.fromisoformat(text)
        return (timezone.make_aware(moment) if timezone.is_naive(moment) else moment).astimezone(
            UTC
        )
    except (ValueError, OverflowError):
        raise ValueError("should be like 2026-03-02T17:00:00Z, with any + sent as %2B") from None


Moment = Annotated[datetime, BeforeValidator(_moment)]


class PageQuery(Schema):
    """A list's parameters. Subclasses add its filters."""

    limit: int = Field(USUAL_PAGE, ge=1, le=LARGEST_PAGE, description="Rows in a page.")
    cursor: str | None = Field(None, description="As in the `next` address of the page before.")

    @model_validator(mode="after")
    def _has_no_typo(self, info: ValidationInfo) -> Self:
        """A filter that was ignored would pass off every row as a match."""
        known, problems = type(self).model_fields, []
        for name, values in (info.context or {})["request"].GET.lists():
            if name not in known:
                problems.append(f"{name}: unknown parameter; use {', '.join(known)}")
            elif len(values) > 1:
                problems.append(f"{name}: given more than once")
        if problems:
            raise BadInput(*problems)
        return self


def page_of(
    request: HttpRequest, rows: QuerySet[Row], query: PageQuery, order: Sequence[str] = ("pk",)
) -> tuple[list[Row], str | None]:
    """The rows, and the next page's address. `order` ends in a unique key, and has an index."""
    signer = signing.Signer(salt=f"{request.path} {order}")
    if query.cursor:
        try:
            rows = rows.filter(_after(order, signer.unsign_object(query.cursor)))
        except signing.BadSignature:
            raise BadInput("cursor: not from this list; follow a page's `next`") from None
    found = list(rows.order_by(*order)[: query.limit + 1])
    if len(found) <= query.limit:
        return found, None
    parameters = request.GET.copy()
    parameters["cursor"] = signer.sign_object([str(getattr(found[-2], key)) for key in order])
    return found[:-1], request.build_absolute_uri(f"?{parameters.urlencode()}")


def _after(order: Sequence[str], values: Sequence[Any]) -> Q:
    later = Q(**{f"{order[0]}__gt": values[0]})
    if len(order) == 1:
        return later
    # The first term is what lets the database start from the right place in its index.
    return Q(**{f"{order[0]}__gte": values[0]}) & (later | _after(order[1:], values[1:]))
