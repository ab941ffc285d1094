from tests.whole_site.roles import FARM_AND_STAFF, PREPARERS


def add_routes(add, d):
    add("emissions", "manure_evidence", [d.report, "cattle"], FARM_AND_STAFF, PREPARERS)
    add("emissions", "months flocks", [d.report, "swine"], FARM_AND_STAFF, PREPARERS)
    add("emissions", "process_months process_flocks", [d.report, 2, 3], FARM_AND_STAFF, PREPARERS)
