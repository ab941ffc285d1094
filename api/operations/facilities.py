from datetime import date
from typing import Self

from ninja import Query, Router
from pydantic import Field

from api.authentication import ApiRequest
from api.description import described
from api.lookups import find_facility
from api.paging import PageQuery, page_of
from api.schemas import Id, Output, Page, Words
from emissions.core.report import FacilityData
from emissions.writing import facility_data
from facilities.models import Facility, Role
from facilities.models.facility import CURRENT

router = Router(tags=["Facilities"])


class FacilityQuery(PageQuery):
    district_id: Words | None = Field(None, description="The air district's facility ID.")
    place_id: Words | None = Field(None, description="The water board's Place ID.")
    q: Words | None = Field(None, description="Words of its name, owner or city.")
    current: bool | None = Field(None, description="Neither merged nor a former owner's.")


class FacilitySummary(Output):
    id: Id = Field(description="This site's own key, which never changes.")
    district_id: str = Field(description="The air district's facility ID. It may be empty.")
    place_id: str
    name: str
    city: str
    county: str
    closed_on: date | None
    sold_on: date | None = Field(description="From this day the farm is another facility.")
    merged_into: Id | None = Field(validation_alias="merged_into_id")


class FacilityPage(Page):
    results: list[FacilitySummary]


class FacilityDetail(FacilitySummary):
    role: Role | None = Field(description="Of the token's owner. Null for district staff.")
    details: FacilityData = Field(description="As a report file's `facility`.")

    @classmethod
    def of(cls, facility: Facility, role: Role | None) -> Self:
        more = {"role": role, "details": facility_data(facility)}
        return cls.model_validate(vars(facility) | more)


@router.get(
    "facilities", summary="List facilities", response=FacilityPage, openapi_extra=described(422)
)
def list_facilities(request: ApiRequest, query: Query[FacilityQuery]) -> FacilityPage:
    """Those that the token's owner may see, in order of `id`."""
    ids = query.model_dump(include={"district_id", "place_id"}, exclude_none=True)
    facilities = Facility.objects.visible_to(request.user).filter(**ids).matching(query.q or "")
    if query.current is not None:
        facilities = facilities.filter(CURRENT if query.current else ~CURRENT)
    rows, following = page_of(request, facilities, query)
    return FacilityPage(results=list(map(FacilitySummary.model_validate, rows)), next=following)


@router.get(
    "facilities/{int:id}",
    summary="Read a facility",
    response=FacilityDetail,
    openapi_extra=described(404),
)
def get_facility(request: ApiRequest, id: int) -> FacilityDetail:
    facility = find_facility(request.user, id)
    return FacilityDetail.of(facility, facility.role_of(request.user))
