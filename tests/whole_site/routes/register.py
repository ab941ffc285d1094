from tests.whole_site.roles import REVIEWERS, STAFF


def add_routes(add, d):
    add("register", "facility", [d.facility], STAFF)
    add("register", "rule close sell find_duplicate", [d.facility], REVIEWERS)
    add("register", "merge", [d.facility, d.sale.other_id], REVIEWERS)
    add("register", "correct_sale", [d.sale.other_id], REVIEWERS)
    add("register", "undo", [d.sale.pk], REVIEWERS)
