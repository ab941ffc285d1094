"""Names from release 1.0 that older programs may still use. `aer.renames` reads this table.

The modules beside it hold functions that only those programs call.
"""

OLD_NAMES = {
    "district.backups.file_format:Heading": "district.backups.file_format:BackupHeading",
    "district.backups.file_format:Table": "district.backups.file_format:BackupTable",
    "district.exports.cers:foreseen_omissions": "district.old_names.cers:foreseen_omissions",
    "district.program.changes:AGENCY_FIELDS": "district.program.agency:AGENCY_FIELDS",
    "district.program.changes:change_agency": "district.program.agency:change_agency",
    "district.program.changes:values_of": "district.program.saving:values_of",
    "district.program.checklist:Step": "district.program.checklist:ChecklistItem",
    "district.program.forms:AgencyForm": "district.program.agency:AgencyForm",
    "district.review.candidates": "district.review.bulk_acceptance",
    "district.review.dossier": "district.review.report_review",
    "district.review.dossier:Dossier": "district.review.report_review:ReportReview",
    "district.review.dossier:Explained": "district.review.report_review:ExplainedFinding",
}
