"""A report in other programs' formats. Nothing here needs a database."""

from forms_reports.exports.cers import XML, CersFile, CersWriter, Sender, report_cers
from forms_reports.exports.workbook import report_sheets, report_workbook

__all__ = [
    "XML",
    "CersFile",
    "CersWriter",
    "Sender",
    "report_cers",
    "report_sheets",
    "report_workbook",
]
