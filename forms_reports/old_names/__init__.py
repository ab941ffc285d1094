"""Names from release 1.0 that older programs may still use. `aer.renames` reads this table.

The modules beside it hold functions that only those programs call.
"""

OLD_NAMES = {
    "forms_reports.core.layout:Table": "forms_reports.core.layout:FormTable",
    "forms_reports.core.lines:Line": "forms_reports.core.lines:FeeLine",
    "forms_reports.core.paper": "forms_reports.core.column_widths",
    "forms_reports.core.record:record_format": "forms_reports.old_names.formats:record_format",
    "forms_reports.core.record:statement_format": (
        "forms_reports.old_names.formats:statement_format"
    ),
    "forms_reports.core.schedules:StandingRules": "forms_reports.core.schedules:Rule301",
    "forms_reports.core.statement:BForm": "forms_reports.core.pounds:BForm",
    "forms_reports.core.statement:B_FORMS": "forms_reports.core.pounds:B_FORMS",
    "forms_reports.core.statement:FORM_OF_CATEGORY": "forms_reports.core.pounds:FORM_OF_CATEGORY",
    "forms_reports.core.statement:FormRow": "forms_reports.core.pounds:FormRow",
    "forms_reports.core.surcharges:amendment_surcharge": (
        "forms_reports.old_names.surcharges:amendment_surcharge"
    ),
    "forms_reports.core.versions": "forms_reports.old_names.versions",
    "forms_reports.core.versions:Paid": "forms_reports.core.ledger:Paid",
    "forms_reports.exports.cers_site:Element": "forms_reports.exports.cers_elements:Element",
    "forms_reports.exports.cers_site:element": "forms_reports.exports.cers_elements:element",
    "forms_reports.exports.cers_site:group": "forms_reports.exports.cers_elements:group",
    "forms_reports.exports.cers_site:omission_comment": (
        "forms_reports.exports.cers_elements:omission_comment"
    ),
    "forms_reports.exports.cers_site:optional": "forms_reports.exports.cers_elements:optional",
    "forms_reports.filing.account:Line": "forms_reports.filing.account:AccountLine",
    "forms_reports.filing.bulk:Signed": "forms_reports.filing.bulk:DraftToFile",
    "forms_reports.filing.forms:WRONG_PASSWORDS": "facilities.accounts.passwords:WRONG_PASSWORDS",
    "forms_reports.filing.moves": "forms_reports.filing.transitions",
    "forms_reports.filing.moves:Move": "forms_reports.filing.transitions:Transition",
    "forms_reports.filing.pricing:reworked_statement": (
        "forms_reports.old_names.pricing:reworked_statement"
    ),
    "forms_reports.filing.proposals": "forms_reports.filing.next_version",
    "forms_reports.filing.proposals:Proposal": "forms_reports.filing.next_version:NextVersion",
    "forms_reports.filing.reminders:not_filed": "forms_reports.filing.obligations:not_filed",
    "forms_reports.filing.views.versions:receipt": "forms_reports.filing.views.receipt:receipt",
    "forms_reports.management.commands.calculate:CHECKS_FOR_FILING": (
        "forms_reports.core.result:CHECKS_FOR_FILING"
    ),
    "forms_reports.models.money:Payment.objects.__class__.standing": (
        "forms_reports.models.money:Payment.objects.__class__.unreversed"
    ),
    "forms_reports.models.money:PaymentQuerySet.standing": (
        "forms_reports.models.money:PaymentQuerySet.unreversed"
    ),
    "forms_reports.tasks:assess_stragglers": "forms_reports.tasks:catch_up_bills",
}
