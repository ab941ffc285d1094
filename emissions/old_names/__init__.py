"""Names from release 1.0 that older programs may still use. `aer.renames` reads this table.

The modules beside it hold functions that only those programs call.
"""

OLD_NAMES = {
    "emissions.forms.pollutants:AttachmentsField": "emissions.forms.evidence:AttachmentsField",
    "emissions.forms.pollutants:FilesInput": "emissions.forms.evidence:FilesInput",
    "emissions.reading:previous_report": "emissions.old_names.reading:previous_report",
    "emissions.remembered": "emissions.report_cache",
    "emissions.remembered:Earlier": "emissions.report_cache:EarlierReport",
    "emissions.remembered:read_afresh": "emissions.report_cache:read_uncached",
    "emissions.remembered:remember": "emissions.report_cache:cache_report",
    "emissions.remembered:remembered": "emissions.report_cache:cached_reports",
}
