"""The objects that an address names. Another farm's is as if it were not there."""

from http import HTTPStatus

from django.http import Http404

from aer.core.errors import BadInput
from api.problems import Problem
from emissions.models import ReportingYear
from emissions.workspace import Workspace
from facilities.models import Facility, User


def find_year(key: str) -> ReportingYear:
    if year := ReportingYear.objects.select_related("edition").filter(key=key).first():
        return year
    raise Problem(HTTPStatus.NOT_FOUND, unknown_year(key), place="year")


def unknown_year(key: str) -> str:
    known = ReportingYear.objects.values_list("key", flat=True)
    return f"unknown year {key!r}; use one of {', '.join(known)}"


def find_facility(user: User, pk: int) -> Facility:
    if facility := Facility.objects.visible_to(user).filter(pk=pk).first():
        return facility
    cause = (
        f"You have no facility with the id {pk}. "
        f"If that is the district's number for it, get its id from facilities?district_id={pk}."
    )
    raise Problem(HTTPStatus.NOT_FOUND, cause, place="id")


def refuse_mistaken_filters(user: User, year: str | None, facility: int | None) -> None:
    """For a list that came out empty, which would otherwise pass for "nothing was filed"."""
    if year and not ReportingYear.objects.filter(key=year).exists():
        raise BadInput(f"year: {unknown_year(year)}")
    theirs = Facility.objects.visible_to(user)
    if facility and not theirs.filter(pk=facility).exists():
        meant = theirs.current().filter(district_id=str(facility)).first()
        if meant:
            raise BadInput(f"facility: {facility} is the district's number; its id is {meant.pk}")


def find_report(user: User, pk: int) -> Workspace:
    try:
        return Workspace.open(user, pk)
    except Http404:
        cause = f"You have no report with the id {pk}."
        raise Problem(HTTPStatus.NOT_FOUND, cause, place="id") from None
