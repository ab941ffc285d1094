"""A report in other programs' formats. Nothing here needs a database."""

from forms_reports.exports.workbook import report_sheets, report_workbook

__all__ = ["report_sheets", "report_workbook"]
