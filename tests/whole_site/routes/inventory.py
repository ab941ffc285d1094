from tests.whole_site.roles import STAFF


def add_routes(add, d):
    add("inventory", "list create", (), STAFF)
    study = "results inputs earlier reported copy details herd_file reports finalize"
    add("inventory", f"{study} delete", [d.inventory], STAFF)
    add("inventory", "leave_out", [d.inventory], STAFF, query={"farm": "place:900001"})
    add("inventory", "counts factors", [d.inventory, "dairy"], STAFF)
    add("inventory", "export", [d.inventory, "xlsx"], STAFF)
