"""What heads every page of every form, and every sheet of the workbook."""

from dataclasses import dataclass

from aer.core.messages import Message
from forms_reports.core.printout import Printout
from forms_reports.core.wording import ILLUSTRATIVE, joined, pacific_time


@dataclass(frozen=True)
class Masthead:
    """`mark` is the report's state in a word or two, and `state` is the same in full."""

    agency: str
    facility_name: str
    facility_id: str
    period: str
    mark: str
    state: str
    sha256: str
    rates_warning: str


def masthead_of(printout: Printout) -> Masthead:
    statement, signature = printout.statement, printout.signature
    report = statement.report
    mark, state = "Draft", "Draft: not signed or filed."
    if signature and signature.paper:
        mark = f"From paper, version {signature.version}"
        state = Message(
            "Version {version}, signed by {name}. {paper}.",
            version=signature.version,
            name=signature.signer_name,
            paper=str(signature.paper),
        )
    elif signature:
        mark = f"Signed, version {signature.version}"
        state = Message(
            "Version {version}, signed by {name} on {time}.",
            version=signature.version,
            name=signature.signer_name,
            time=pacific_time(signature.signed_at),
        )
    return Masthead(
        agency=printout.agency_name,
        facility_name=report.facility.name,
        facility_id=report.facility.id or "not assigned",
        period=statement.year.period,
        mark=joined([mark, report.abbreviated * "Abbreviated report"], " · "),
        state=joined(
            [state, Message("Abbreviated report (17 CCR 93421).") if report.abbreviated else ""],
            " ",
        ),
        sha256=signature.sha256 if signature else "",
        rates_warning=ILLUSTRATIVE if statement.schedule.is_illustrative else "",
    )
