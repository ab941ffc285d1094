from tests.whole_site.roles import STAFF


def add_routes(add, d):
    report = d.report
    add("review", "dashboard not_filed queue accept_together", (), STAFF)
    add("review", "report", [report], STAFF)
