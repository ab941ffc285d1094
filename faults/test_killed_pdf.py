"""Each web process has a child, the printer, that lays its PDFs out."""

import pytest

from faults.farms import Farm
from faults.stalls import age_the_dead_job, stalled_at
from faults.visitor import NoAnswer
from forms_reports.filing.records import print_signed_version
from forms_reports.models import SignedPdf
from tests.support.files import pdf_pages
from tests.support.servers import child_of, wait_for


def print_draft(farm):
    return pdf_pages(farm.open("forms_reports:package").content)


def printer_of(site):
    return child_of(site.process("web"), "spawn_main")


@pytest.fixture
def is_whole(site):
    """By another farm's draft, which starts the printer. The farm's own would be remembered."""
    length = len(print_draft(Farm(site)))
    return lambda pages: len(pages) == length and "4,144.38" in "".join(pages)


@pytest.fixture
def mid_layout(site, is_whole, meanwhile):
    """Starts a request, and returns its future once the printer is seen to be at work on it."""

    def start(*request):
        printer = printer_of(site)
        idle = printer.cpu_times().user
        answer = meanwhile(*request)
        wait_for(lambda: printer.cpu_times().user > idle + 0.03, "the layout to begin")
        return answer

    return start


def test_a_killed_printer_is_replaced_and_nobody_notices(site, farm, is_whole, mid_layout):
    printing = mid_layout(print_draft, farm)
    site.kill(first := printer_of(site))
    assert is_whole(printing.result())
    assert printer_of(site) not in (None, first)  # Only an unfinished PDF starts another.


@pytest.mark.parametrize("site", ["sqlite"], indirect=True)
def test_a_server_killed_during_a_pdf_leaves_no_printer_behind(site, farm, is_whole, mid_layout):
    printing = mid_layout(print_draft, farm)
    site.kill(site.process("server"))
    # Its web process has a few seconds in which to finish.
    assert isinstance(printing.exception(), NoAnswer) or is_whole(printing.result())

    site.recover()
    assert is_whole(print_draft(farm))


def test_a_signed_pdf_whose_worker_is_killed_is_made_by_the_next(site, farm):
    stored = SignedPdf.objects.filter(submission__report=farm.report)
    with stalled_at(SignedPdf) as reached:
        farm.sign()
        reached()
        site.kill(site.process("worker"))
    farm.assert_signed(1)
    assert not stored.exists()
    age_the_dead_job(print_signed_version)

    wait_for(stored.exists, "the next worker to make the PDF")
    farm.assert_filed_once()
