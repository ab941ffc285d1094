from tests.whole_site.roles import (
    ADMINISTRATOR,
    ANYONE,
    CASHIERS,
    FARM_AND_STAFF,
    PREPARERS,
    REVIEWERS,
    SIGNER,
    STAFF,
)


def add_routes(add, d):
    report = d.report
    version = (report, 2)
    add("filing", "verify", (), ANYONE)
    add("filing", "history draft_changes slip", [report], FARM_AND_STAFF)
    add("filing", "submit", [report], FARM_AND_STAFF, SIGNER)
    add("filing", "ready amend discard delete_draft", [report], PREPARERS)
    add("filing", "receipt changes signed_pdf record", version, FARM_AND_STAFF)
    add("filing", "attachment", [*version, d.sha256], FARM_AND_STAFF)
    add("filing", "account", [report], FARM_AND_STAFF, CASHIERS)
    add("filing", "reverse", [report, d.payment], CASHIERS)
    add("filing", "form_s assessment", [report], FARM_AND_STAFF)
    add("filing", "move", [report, d.payment], CASHIERS)
    add("filing", "reopen audit", [report], REVIEWERS)
    add("filing", "waive write_off", [report], ADMINISTRATOR)
    add("filing", "extension", [d.facility, "2025"], REVIEWERS)
    add("filing", "reverse_adjustment", [d.adjustment], REVIEWERS)
    add("filing", "reminders", ["2025"], STAFF, REVIEWERS)
