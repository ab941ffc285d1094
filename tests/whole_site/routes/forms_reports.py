from tests.whole_site.roles import FARM_AND_STAFF, SIGNED_IN, SIGNER, STAFF


def add_routes(add, d):
    report = d.report
    outputs = "summary compare print explain package workbook cers"
    add("forms_reports", outputs, [report], FARM_AND_STAFF)
    add("forms_reports", "form", [report, "X"], FARM_AND_STAFF)
    several = "farms_table farms_start farms_ready farms_sign farms_signed"
    add("forms_reports", several, (), SIGNED_IN - STAFF)
    add("forms_reports", "farms_check", [report], SIGNER)
