from tests.whole_site.roles import ANYONE


def add_routes(add, d):
    add("", "kept_form", (), ANYONE)
