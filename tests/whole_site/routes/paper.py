from tests.whole_site.roles import FARM_AND_STAFF, REVIEWERS, STAFF


def add_routes(add, d):
    add("paper", "list", (), STAFF)
    add("paper", "start", [d.facility, "2025"], REVIEWERS)
    add("paper", "envelope enter cancel", [d.keyed.pk], REVIEWERS)
    add("paper", "scan", [d.keyed.pk], STAFF)
    add("paper", "farm_draft", [d.keyed.pk, d.keyed.paper_copies.get().pk], FARM_AND_STAFF)
    add("paper", "rekey void", [d.report], REVIEWERS)
