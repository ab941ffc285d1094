"""A 10-process report's pages and PDFs, against an empty signed-in page."""

import itertools
import time
from collections.abc import Callable, Iterator
from functools import partial
from uuid import uuid4

from django.urls import reverse
from lxml import html

from benchmarks.farms import SEASON, herd, make_farms, make_reports, set_rates, ten_processes
from benchmarks.figures import Figure
from benchmarks.site import Visitor, median_seconds, peak_megabytes, serving
from facilities.models import Agency
from forms_reports.filing.signing import submit_report

STEPS = (
    "report questions worksheet equipment add_equipment contact "
    "details people status fuels sources processes substances validation"
)
FORMS = ("B1", "B2", "B4", "TAC", "TACS", "C", "CU", "S", "X", "ES")
PAGES: list[tuple[str, tuple[int | str, ...]]] = [
    *((f"emissions:{step}", ()) for step in STEPS.split()),
    ("emissions:add_source", ()),
    ("emissions:source", (1,)),
    ("emissions:process", (1, 1)),
    ("emissions:activity", (1, 1)),
    ("emissions:pollutant", (1, 1, "VOC")),
    *((f"forms_reports:{page}", ()) for page in ("summary", "compare", "print")),
    *(("forms_reports:form", (form,)) for form in FORMS),
    ("filing:submit", ()),
    ("filing:account", ()),
]


def measure() -> Iterator[Figure]:
    set_rates()
    ((facility, signer),) = make_farms(1)
    (earlier, _), (report, _), (dairy, _), (tenfold, _) = make_reports(
        [
            (facility, "2024", ten_processes("last year")),
            (facility, SEASON, ten_processes("this year")),
            (facility, "2022", [herd(0)]),
            (facility, "2023", [herd(copy) for copy in range(10)]),
        ]
    )
    submit_report(earlier, signer)

    with serving() as server:
        visitor = Visitor(server, signer)

        def against_floor(name: str, work: Callable[[], object], target: float = 5) -> Figure:
            floor, seconds = median_seconds(partial(visitor.get, "/floor/"), work)
            note = f"{seconds * 1000:.1f} ms; floor {floor * 1000:.1f} ms"
            return Figure(name, seconds / floor, target, "× floor", note)

        def page(name: str, *args: int | str) -> Callable[[], bytes]:
            return partial(visitor.get, reverse(name, args=args))

        for name, args in PAGES:
            label = " ".join([name.partition(":")[2], *map(str, args)])
            yield against_floor(f"Page: {label}", page(name, report.pk, *args))
        yield against_floor("Worksheet save", worksheet_saves(visitor, report.pk))
        yield against_floor("Signed PDF download", page("filing:signed_pdf", earlier.pk, 1), 3)

        package = page("forms_reports:package", dairy.pk)
        _, small, large = median_seconds(
            _change_every_form, package, page("forms_reports:package", tenfold.pk), rounds=5
        )
        yield Figure("PDF package, three herds", small, 0.6, "s")
        yield against_floor("The same package again", package, 3)
        yield Figure("PDF package, 10 × the rows", large / small, 10, "×", f"{large:.2f} s")
        (web,) = server.web_processes()
        helper = max(map(peak_megabytes, web.children()))
        yield Figure("Web process's peak memory", peak_megabytes(web), 250, "MB")
        yield Figure("Its PDF process's peak memory", helper, 250, "MB")


def _change_every_form() -> None:
    """So that none is served from memory. It also gives the PDF process a moment's rest."""
    agency = Agency.current()
    agency.name = f"District {uuid4().hex[:8]}"
    agency.save()
    time.sleep(0.3)


def worksheet_saves(visitor: Visitor, report: int) -> Callable[[], None]:
    url = reverse("emissions:worksheet", args=[report])
    fields = dict(html.fromstring(visitor.get(url)).get_element_by_id("worksheet").form_values())
    counts = itertools.count(1000)

    def save() -> None:
        answer = visitor.autosave(url, fields | {"milking_cows": str(next(counts))}).decode()
        if "Saved at" not in answer:
            raise RuntimeError(f"The worksheet was not saved:\n{answer}")
        fields["seen"] = html.fromstring(answer).get_element_by_id("id_seen").value

    return save
