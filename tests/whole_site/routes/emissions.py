from tests.whole_site.roles import FARM_AND_STAFF, PREPARERS, SIGNED_IN


def add_routes(add, d):
    report = d.report
    process = (report, 2, 3)
    add("emissions", "home", (), SIGNED_IN)
    add("emissions", "facility", [d.facility], FARM_AND_STAFF)
    add("emissions", "import", [d.facility], PREPARERS)
    add("emissions", "start", [d.facility, "2024"], PREPARERS)
    add("emissions", "report resume sources processes substances export", [report], FARM_AND_STAFF)
    steps = "worksheet details people status fuels add_source add_substance validation"
    add("emissions", steps, [report], FARM_AND_STAFF, PREPARERS)
    short_path = "questions equipment add_equipment contact"
    add("emissions", short_path, [report], FARM_AND_STAFF, PREPARERS)
    add("emissions", "source", [report, 2], FARM_AND_STAFF)
    add(
        "emissions", "edit_source release_point add_process", [report, 2], FARM_AND_STAFF, PREPARERS
    )
    add("emissions", "delete_source", [report, 2], PREPARERS)
    add("emissions", "process activity", process, FARM_AND_STAFF, PREPARERS)
    add("emissions", "complete_process delete_process", process, PREPARERS)
    add("emissions", "add_pollutant", process, FARM_AND_STAFF, PREPARERS)
    add("emissions", "pollutant", [*process, "NH3"], FARM_AND_STAFF, PREPARERS)
    add("emissions", "delete_pollutant", [*process, "NH3"], PREPARERS)
    add("emissions", "substance", [report, d.substance], FARM_AND_STAFF, PREPARERS)
    add("emissions", "delete_substance", [report, d.substance], PREPARERS)
    add("emissions", "attachment", [report, d.sha256], FARM_AND_STAFF)
