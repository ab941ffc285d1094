"""Working out a report file, with no database."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone
from tabulate import tabulate

from aer.commands import FileCommand, read_file, require_separate_files, write_files
from emissions.core.checks import Finding
from emissions.core.editions import Edition, shipped_edition
from emissions.core.report import ReportData
from emissions.core.report_file import (
    read_report,
    require_calculable,
    shipped_year_of,
    with_averages,
)
from forms_reports.core.layout import FormTable
from forms_reports.core.lines import fee_lines
from forms_reports.core.printout import Printout
from forms_reports.core.result import calculation_document, file_findings
from forms_reports.core.schedules import NO_RATES, Schedule, shipped_schedule
from forms_reports.core.statement import Statement, build_statement
from forms_reports.core.summary import pollutant_table
from forms_reports.core.wording import ILLUSTRATIVE, joined, missing_rates_note
from forms_reports.exports import Sender, report_cers, report_workbook
from forms_reports.exports.cers_documents import DataCategory, Envelope
from forms_reports.printing import package_pdf

OUTPUTS = {
    "pdf": "the forms as a PDF",
    "xlsx": "the forms as a workbook",
    "cers": "CERS 2.0 XML",
    "cers_inventory": "the CERS facility inventory, in an Exchange Network envelope",
    "cers_emissions": "the CERS point emissions, in an Exchange Network envelope",
}
CERS_OUTPUTS = {
    "cers": None,
    "cers_inventory": DataCategory.INVENTORY,
    "cers_emissions": DataCategory.EMISSIONS,
}


class Command(FileCommand):
    help = "Work out a report file's emissions and fee."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("report", type=Path, help="a report file, in JSON")
        parser.add_argument(
            "--fees", type=Path, metavar="SCHEDULE", help="replace the year's whole fee schedule"
        )
        parser.add_argument(
            "--edition", type=Path, metavar="FILE", help="replace the year's factor edition"
        )
        super().add_arguments(parser)
        for name, contents in OUTPUTS.items():
            parser.add_argument(_flag(name), type=Path, metavar="FILE", help=f"write {contents}")
        for name, code in (("user", "user identifier"), ("program", "program system code")):
            parser.add_argument(
                f"--cers-{name}", default="", metavar="CODE", help=f"the {code} that EPA assigned"
            )
        for name in ("author", "organization"):
            parser.add_argument(
                f"--cers-{name}", default="", metavar="NAME", help=f"the envelope's {name}"
            )
        parser.add_argument(
            "--cers-production", action="store_true", help="address it to production, not to QA"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        inputs = {_flag(name): options[name] for name in ("fees", "edition")}
        outputs = {_flag(name): options[name] for name in OUTPUTS}
        require_separate_files({"the report": options["report"], **inputs}, outputs)
        given = options["edition"] and read_file(options["edition"], Edition.read)
        report = read_file(options["report"], lambda content: _calculable_report(content, given))
        year = shipped_year_of(report)
        edition = given or shipped_edition(year.edition)
        schedule = shipped_schedule(year.key) or NO_RATES
        if options["fees"]:
            schedule = read_file(options["fees"], Schedule.read)
        statement = build_statement(report, year, edition, schedule)
        findings = file_findings(statement)
        warnings = {finding.key: finding.message for finding in findings if not finding.is_error}
        self._write_outputs(Printout(statement, warnings=warnings), options)
        if options["json"]:
            self.print_json(calculation_document(statement, findings))
        else:
            text = joined(_paragraphs(statement, findings), "\n\n")
            # A name may have letters that the terminal's encoding lacks.
            encoding = getattr(self.stdout, "encoding", None) or "utf-8"
            self.stdout.write(text.encode(encoding, "replace").decode(encoding))

    def _write_outputs(self, printout: Printout, options: dict[str, Any]) -> None:
        statement, files, notes = printout.statement, {}, []
        if options["pdf"]:
            files[options["pdf"]] = package_pdf(printout)
        if options["xlsx"]:
            files[options["xlsx"]] = report_workbook(printout)
        sender = Sender(options["cers_user"], options["cers_program"])
        for name, category in CERS_OUTPUTS.items():
            if options[name]:
                envelope = _envelope(category, options) if category else None
                cers = report_cers(statement, statement.edition, sender, envelope=envelope)
                files[options[name]] = cers.content
                rejected = (f"EPA would reject {r.place}. {r.problem}" for r in cers.rejections)
                notes = [*cers.omissions, *rejected]
        write_files(files)
        for note in notes:
            self.stderr.write(f"CERS: {note}", style_func=self.style.WARNING)


def _flag(option: str) -> str:
    return f"--{option.replace('_', '-')}"


def _envelope(category: DataCategory, options: dict[str, Any]) -> Envelope:
    names = options["cers_author"], options["cers_organization"]
    return Envelope(category, *names, timezone.localtime(), options["cers_production"])


def _calculable_report(content: bytes, edition: Edition | None) -> ReportData:
    report = read_report(content, lambda year: edition)
    year = shipped_year_of(report)
    report = with_averages(report, year)
    require_calculable(report, edition or shipped_edition(year.edition))
    return report


def _paragraphs(statement: Statement, findings: list[Finding]) -> Iterator[str]:
    facility, schedule = statement.report.facility, statement.schedule
    who = joined([facility.name, facility.id and f"facility {facility.id}"])
    rates = "not set" if schedule is NO_RATES else f"{schedule.name} ({schedule.standing})"
    yield joined(
        [who, statement.year.period, f"Factors: {statement.edition.name}", f"Rates: {rates}"], "\n"
    )
    yield _as_text(pollutant_table(statement))
    lines = [(line.title.replace("−", "-"), line.text) for line in fee_lines(statement).values()]
    yield tabulate(lines, ["Form S", "Amount"], colalign=("left", "right"), disable_numparse=True)
    yield missing_rates_note(statement)
    yield ILLUSTRATIVE if schedule.is_illustrative else ""
    notes = (joined(["Note", f.place.reference], " on ") + f": {f.message}" for f in findings)
    yield joined(notes, "\n")


def _as_text(table: FormTable) -> str:
    rows = [
        [text for cell in row.cells for text in (cell.text, *[""] * (cell.span - 1))]
        for row in table.rows
    ]
    return tabulate(
        rows,
        [column.heading for column in table.columns],
        colalign=["right" if column.is_figure else "left" for column in table.columns],
        disable_numparse=True,
    )
