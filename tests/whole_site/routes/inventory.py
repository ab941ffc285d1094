from tests.whole_site.roles import REVIEWERS, STAFF


def add_routes(add, d):
    add("inventory", "list", (), STAFF)
    add("inventory", "create", (), REVIEWERS)
    add("inventory", "results inputs earlier reported", [d.inventory], STAFF)
    add("inventory", "copy details herd_file reports finalize delete", [d.inventory], REVIEWERS)
    add("inventory", "leave_out", [d.inventory], REVIEWERS, query={"farm": "place:900001"})
    add("inventory", "counts factors", [d.inventory, "dairy"], REVIEWERS)
    add("inventory", "export", [d.inventory, "xlsx"], STAFF)
