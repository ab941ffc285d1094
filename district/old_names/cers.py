from district.exports.cers import LOOKED_OVER, statements_to_send
from emissions.models import ReportingYear
from forms_reports.exports import CersWriter


def foreseen_omissions(year: ReportingYear) -> list[str]:
    """Those of the first reports. `check_reports` tells more."""
    writer = CersWriter(year.data, year.edition.data)
    for _, statement in statements_to_send(year, LOOKED_OVER):
        writer.site(statement)
    return writer.omissions
