from tests.whole_site.roles import REVIEWERS, STAFF


def add_routes(add, d):
    report = d.report
    add("review", "dashboard not_filed", (), STAFF)
    add("review", "queue", (), STAFF, REVIEWERS)
    add("review", "accept_together", (), REVIEWERS)
    add("review", "report", [report], STAFF, REVIEWERS)
