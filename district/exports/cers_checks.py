"""What EPA would reject in a year's CERS file, and what the file leaves out, by facility."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from aer.sheets import Sheet
from district.exports.cers import statements_to_send
from emissions.models import ReportingYear
from facilities.models import Facility
from forms_reports.exports.cers_checks import Rejection, rejections
from forms_reports.exports.cers_elements import ASSUMED
from forms_reports.exports.cers_site import SiteBuilder


@dataclass(frozen=True)
class ReportCheck:
    facility: Facility
    rejections: list[Rejection]
    omissions: list[str]
    assumptions: list[str]


def check_reports(
    year: ReportingYear, most: int | None = None, skip: int = 0
) -> Iterator[ReportCheck]:
    edition = year.edition.data
    for facility, statement in statements_to_send(year, most, skip):
        builder = SiteBuilder(statement, edition, program="")
        site = builder.site()
        comments = (node.text or "" for node in site.iter("*") if str(node.tag).endswith("Comment"))
        assumed = [text.removeprefix(ASSUMED) for text in comments if text.startswith(ASSUMED)]
        yield ReportCheck(facility, rejections(site, builder.year), [*builder.omissions], assumed)


def facilities_by_omission(checks: Iterable[ReportCheck]) -> dict[str, list[Facility]]:
    found: dict[str, list[Facility]] = {}
    for check in checks:
        for omission in check.omissions:
            found.setdefault(omission, []).append(check.facility)
    return found


def checks_sheet(year: ReportingYear) -> Sheet:
    header = ["Facility ID", "Facility", "Kind", "Where", "What", "How to mend it"]
    return Sheet(
        "CERS checks", header, (row for each in check_reports(year) for row in _rows(each))
    )


def _rows(check: ReportCheck) -> Iterator[tuple[str, ...]]:
    who = check.facility.district_id, check.facility.name
    for each in check.rejections:
        yield *who, "EPA would reject", each.place, each.problem, each.remedy
    for omission in check.omissions:
        yield *who, "Left out", "", omission, ""
