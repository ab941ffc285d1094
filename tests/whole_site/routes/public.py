from tests.whole_site.roles import ANYONE


def add_routes(add, d):
    add("public", "search counties csv xlsx", (), ANYONE)
    add("public", "facility", [d.facility], ANYONE)
