from collections.abc import Callable, Sequence
from datetime import timedelta
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from aer.charts import BarChart, bar_chart
from aer.core.decimals import trimmed
from aer.rate_limits import limit_address
from district.public import files
from district.public.pollutants import LISTED, NAMES
from district.public.searching import SearchForm, page_of, records_of_farm
from district.public.summaries import added, county_totals, published_counties, published_years
from emissions.core.pollutants import TOXICS
from facilities.models import Agency
from forms_reports.models import PublicRecord

DOWNLOADS, DOWNLOAD_PERIOD = 30, timedelta(minutes=10)

View = Callable[..., HttpResponse]


def public(view: View) -> View:
    """Open to anyone while the lookup is on, and to nobody while it is off."""

    @wraps(view)
    def guarded(request: HttpRequest, **arguments: Any) -> HttpResponse:
        if not Agency.objects.filter(public_lookup=True).exists():
            raise Http404
        return require_safe(view)(request, **arguments)

    return login_not_required(guarded)


@public
def search(request: HttpRequest) -> HttpResponse:
    years = published_years()
    form = SearchForm(request.GET, years, published_counties())
    context: dict[str, Any] = {
        "title": _("Look up farm emissions"),
        "form": form,
        "has_reports": bool(years),
        "pollutants": [NAMES[key] for key in LISTED],
    }
    if form.is_valid():
        page = page_of(form.found(), request.GET.get("page", ""))
        rows = [(record, [record.tons[key] for key in LISTED]) for record in page]
        context |= {"page": page, "rows": rows, "year": form.cleaned_data["year"]}
    return render(request, "public/search.html", context)


@public
def facility(request: HttpRequest, pk: int) -> HttpResponse:
    if not (records := records_of_farm(pk)):
        raise Http404
    if kind := _download_asked_for(request):
        return files.sheet_download(files.records_sheet(records), f"emissions-facility-{pk}", kind)
    latest, newest_first = records[-1], records[::-1]
    reported = [key for key in NAMES if any(each.tons[key] is not None for each in records)]
    toxics = [key for key in TOXICS if any(key in each.toxics for each in records)]
    context = {
        "title": latest.name,
        "latest": latest,
        "is_audited": any(each.audited for each in records),
        "charts": [_chart(records, key) for key in reported],
        "pollutants": [NAMES[key] for key in reported],
        "rows": [(each, [each.tons[key] for key in reported]) for each in newest_first],
        "toxics": [
            (each.year_id, TOXICS[key].name, trimmed(each.toxic_pounds[key]))
            for each in newest_first
            for key in toxics
            if key in each.toxics
        ],
    }
    return render(request, "public/facility.html", context)


@public
def counties(request: HttpRequest) -> HttpResponse:
    years = published_years()
    year = request.GET.get("year") or next(iter(years), "")
    totals = county_totals(year) if year in years else []
    if totals and (kind := _download_asked_for(request)):
        return files.sheet_download(files.counties_sheet(totals), f"county-totals-{year}", kind)
    context: dict[str, Any] = {"title": _("County totals"), "year": year, "years": years}
    if totals:
        whole = added(totals)
        reported = [key for key in NAMES if whole.tons[key] is not None]
        context |= {
            "pollutants": [NAMES[key] for key in reported],
            "rows": [(each, [each.tons[key] for key in reported]) for each in totals],
            "whole": whole,
            "whole_tons": [whole.tons[key] for key in reported],
        }
    return render(request, "public/counties.html", context)


@public
def whole_table(request: HttpRequest, kind: str) -> HttpResponse:
    year = request.GET.get("year", "")
    if year and year not in published_years():
        raise Http404
    _count_download(request)
    return files.whole_table_download(year, kind)


def _download_asked_for(request: HttpRequest) -> str | None:
    if (kind := request.GET.get("export")) not in files.CONTENT_TYPES:
        return None
    _count_download(request)
    return kind


def _count_download(request: HttpRequest) -> None:
    limit_address(request, "public download", limit=DOWNLOADS, per=DOWNLOAD_PERIOD)


def _chart(records: Sequence[PublicRecord], key: str) -> BarChart:
    """Each has its own scale, as ammonia would dwarf the rest."""
    years = {each.year_id: {"": tons} for each in records if (tons := each.tons[key]) is not None}
    return bar_chart(_("%(name)s, tons") % {"name": NAMES[key]}, years)
