"""Opening the season that the address asks for."""

from typing import Any

from django.http import Http404, HttpResponseBase

from aer.tables import render_tables
from district.review.season import Season
from emissions.models import ReportingYear
from facilities.access import SignedInRequest


def open_season(request: SignedInRequest) -> Season:
    years = ReportingYear.objects.all()
    key = request.GET.get("year")
    year = next((year for year in years if year.key == key), None) if key else years.in_season()
    if year is None:
        raise Http404("There is no such reporting year.")
    return Season(year)


def season_page(
    request: SignedInRequest, season: Season, name: str, title: str, **context: Any
) -> HttpResponseBase:
    """Renders a template that extends `review/season_base.html`, or one of its downloads."""
    years = ReportingYear.objects.values_list("key", flat=True)
    context |= {"season": season, "year": season.year, "years": years, "tab": name, "title": title}
    return render_tables(request, f"review/{name}.html", context)
