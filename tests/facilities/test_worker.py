"""A real `aer worker` on the test database."""

import os
import sys

import psutil
import pytest

from facilities.mail import queue_mail
from facilities.models import OutgoingMail
from facilities.tasks import clear_out
from forms_reports.filing.signing import submit_report
from forms_reports.models import SignedPdf
from tests.support.mail import MailServer
from tests.support.servers import (
    MANAGE,
    PATIENCE_SECONDS,
    child_of,
    is_gone,
    running,
    url_of_the_test_database,
    wait_for,
)

pytestmark = [pytest.mark.processes, pytest.mark.django_db(transaction=True)]


def test_slow_mail_holds_up_nothing_and_only_the_layout_of_pdfs_gives_way(
    tmp_path, dairy_report, signer
):
    smtp = MailServer()
    smtp.keeps_waiting = {"slow@example.com"}
    queue_mail("mail/account_changed", {"change": "A change"}, smtp.keeps_waiting)
    slow = OutgoingMail.objects.filter(recipient="slow@example.com")
    settings = {
        "AER_DATA_DIR": tmp_path,
        "DATABASE_URL": url_of_the_test_database(),
        "AER_EMAIL_URL": f"smtp://127.0.0.1:{smtp.controller.port}",
    }
    with smtp, running([sys.executable, MANAGE, "worker"], tmp_path / "log", **settings) as worker:
        wait_for(lambda: smtp.received, "the slow message")
        submit_report(dairy_report, signer)
        process = psutil.Process(worker.pid)
        printer = wait_for(lambda: child_of(process, "spawn_main"), "the child that lays out PDFs")
        wait_for(lambda: printer.nice() > process.nice(), "the child to give way")
        printer.suspend()  # As on a machine with no time to spare.

        job = clear_out.enqueue()
        wait_for(lambda: job.refresh() or job.status == "SUCCESSFUL", "another job")
        wait_for(OutgoingMail.objects.filter(status="sent").exists, "other mail")
        assert (slow.get().status, SignedPdf.objects.exists()) == ("waiting", False)
        assert process.nice() == psutil.Process().nice()
        if sys.platform == "linux":
            assert os.sched_getscheduler(worker.pid) == os.sched_getscheduler(0)

        smtp.keeps_waiting = set()
        wait_for(slow.filter(status="sent").exists, "the slow message to be recorded")

        worker.terminate()
        assert worker.wait(PATIENCE_SECONDS) == 0
        wait_for(lambda: is_gone(printer), "the child to stop with its worker")
    assert [to for to, _ in smtp.received].count(["slow@example.com"]) == 1
