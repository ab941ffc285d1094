import threading

import psutil
import pytest

from aer import pdf
from aer.core.errors import Busy
from tests.support.files import pdf_text
from tests.support.people import client_for


@pytest.mark.processes
def test_the_separate_printer_is_low_priority_survives_a_kill_and_limits_its_queue():
    before = set(psutil.Process().children())
    printer = pdf.SeparatePrinter(most_waiting=1)
    assert pdf_text(printer.print("<p>First", ())).startswith("First")
    started = set(psutil.Process().children()) - before
    (child,) = (each for each in started if "spawn_main" in " ".join(each.cmdline()))
    assert child.nice() > psutil.Process().nice()
    child.kill()

    printed = []
    waiting = threading.Thread(target=lambda: printed.append(printer.print("<p>Second", ())))
    waiting.start()
    while not printer._turn.locked() and waiting.is_alive():
        waiting.join(0.001)
    with pytest.raises(Busy):
        printer.print("<p>Third", ())
    waiting.join()
    assert pdf_text(printed[0]).startswith("Second")

    with pytest.raises(FileNotFoundError):
        printer.print("<p>Fourth", ("css/missing.css",))
    assert pdf_text(printer.print("<p>Fifth", ())).startswith("Fifth")


def test_a_full_queue_gets_a_plain_page(dairy_report, signer, monkeypatch):
    def refuse(html, stylesheets):
        raise Busy

    monkeypatch.setattr(pdf, "html_to_pdf", refuse)
    response = client_for(signer).get(f"/reports/{dairy_report.pk}/package.pdf")
    assert (response.status_code, response["Retry-After"]) == (503, "10")
    assert "Many PDFs are being made" in response.text
