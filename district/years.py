from django.http import Http404, HttpRequest

from emissions.models import ReportingYear


def chosen_year(request: HttpRequest) -> tuple[ReportingYear, list[ReportingYear]]:
    """The year that `?year=` names, or else the one in season; and all to choose from."""
    years = {year.key: year for year in ReportingYear.objects.select_related("edition")}
    year = years.get(request.GET.get("year", "")) or ReportingYear.objects.in_season()
    if year is None:
        raise Http404
    return year, list(years.values())
