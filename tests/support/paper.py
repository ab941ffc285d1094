"""Reports keyed in from paper. Their fee, in dollars, is their pounds of ammonia."""

from datetime import date

from emissions.core.report_file import with_numbers
from emissions.editing import editing
from emissions.models import ReportingYear
from emissions.workspace import Workspace
from emissions.writing import replace_contents
from forms_reports.paper.entering import enter_paper
from forms_reports.paper.keying import MailedReport, start_keying
from tests.support.filing import fresh, set_throughput
from tests.support.reports import data_with, process

DUE = date(2026, 5, 1)


def scan(text="one"):
    return f"scan {text}.pdf", b"%PDF-1.4 " + text.encode()


def envelope(postmark=DUE, **more):
    usual = {"signer_name": "Pat Example", "scan": scan(str(postmark)), "reason": "A recount"}
    return MailedReport(postmark, **usual | more)


def start(facility, user, postmark=DUE, *, rekeying=False, put_aside=False, **more):
    year, posted = ReportingYear.objects.get(key="2025"), envelope(postmark, **more)
    return start_keying(facility, year, user, posted, rekeying=rekeying, put_aside=put_aside)


def type_in(report, user, pounds):
    if report.sources.exists():
        set_throughput(report, user, pounds)
        return
    own = {"pollutant": "NH3", "factor": 1, "source": "source_test", "comment": "Test of May"}
    data = data_with(process("custom", pounds, unit="lb", pollutants=[own]))
    with editing(Workspace(report, user), "Typed the figures") as open_report:
        typed = open_report.data.but(sources=with_numbers(data).sources)
        replace_contents([(open_report.report, typed)])


def key_in(facility, user, pounds=1000, postmark=DUE, **options):
    report = start(facility, user, postmark, **options)
    type_in(report, user, pounds)
    enter_paper(report, user, make_pdf=False)
    return fresh(report)
