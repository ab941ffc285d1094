from tests.whole_site.roles import ANYONE, FARM_AND_STAFF


def add_routes(add, d):
    report = d.report
    add("screening", "worksheet", (), ANYONE)
    add("screening", "from_report", [report], FARM_AND_STAFF)
