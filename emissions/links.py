"""The address of the field at which something is changed, and the way back from it."""

from django.http import HttpRequest
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme, urlencode

from emissions.core.checks import Place, Step

_PAGES = {
    Step.FACILITY: "details",
    Step.STATUS: "status",
    Step.FUELS: "fuels",
    Step.HERD: "worksheet",
    Step.SOURCES: "processes",
    Step.SOURCE: "source",
    Step.ACTIVITY: "activity",
    Step.THROUGHPUT: "process",
    Step.POLLUTANT: "pollutant",
    Step.VALIDATION: "validation",
}


def finding_url(report_pk: int, place: Place) -> str:
    page = _PAGES[place.step]
    args: list[int | str] = [report_pk, *filter(None, (place.source, place.process))]
    if place.step is Step.POLLUTANT and place.pollutant:
        args.append(place.pollutant)
    elif place.step is Step.POLLUTANT:
        page = "add_pollutant"
    elif place.step is Step.SOURCE and place.field:
        page = "edit_source"
    return reverse(f"emissions:{page}", args=args) + (f"#id_{place.field}" if place.field else "")


def returning_to(back: str, url: str) -> str:
    """`url`, which has no query, made to lead to `back` once its form is saved."""
    path, mark, fragment = url.partition("#")
    return f"{path}?{urlencode({'next': back})}{mark}{fragment}" if back else url


def on_this_site(url: str) -> str:
    """`url` if it is a path on this site, and otherwise nothing."""
    is_path = url.startswith("/") and url.isprintable()
    return url if is_path and url_has_allowed_host_and_scheme(url, allowed_hosts=None) else ""


def way_back(request: HttpRequest) -> str:
    """The page whose Change link led here, if one did."""
    return on_this_site(request.GET.get("next", ""))


def onward(request: HttpRequest, default: str) -> str:
    """Where to go once a change is saved."""
    return way_back(request) or default


def carrying(request: HttpRequest, url: str) -> str:
    """The next page of a change that takes several, with the way back kept."""
    return returning_to(way_back(request), url)
