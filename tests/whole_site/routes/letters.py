from tests.whole_site.roles import REVIEWERS


def add_routes(add, d):
    add("letters", "mailing pdf retry delete", [d.mailing], REVIEWERS)
