"""The address of the field at which a finding is mended."""

from django.urls import reverse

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
    return reverse(f"emissions:{page}", args=args) + (f"#id_{place.field}" if place.field else "")
