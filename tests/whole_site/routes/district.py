from tests.whole_site.roles import ADMINISTRATOR, ANYONE, REVIEWERS, STAFF


def add_routes(add, d):
    add("district", "reference", (), ANYONE)
    add("district", "guide", ["farm-guide"], ANYONE)
    add("district", "guide_image", ["worksheet.png"], ANYONE)
    add("district", "exports", (), STAFF)
    add("district", "year_workbook year_cers", ["2025"], STAFF)
    add("district", "make_archive make_workbook", ["2025"], REVIEWERS)
    add("district", "archive_file", [d.archive], STAFF)
    add("district", "workbook_file", [d.workbook], STAFF)
    program = "setup agency years open_year editions copy_edition upload_edition"
    add("district", program, (), ADMINISTRATOR)
    add("district", "year edit_year remove_year fees publish_fees", ["2025"], ADMINISTRATOR)
    add("district", "schedule_file", [d.schedule], ADMINISTRATOR)
    add("district", "edition_file", ["2022"], ADMINISTRATOR)
    drafting = "draft rename_draft draft_practices add_activity preview_draft discard_draft"
    add("district", drafting, [d.edition], ADMINISTRATOR)
    add("district", "draft_activity retire_activity", [d.edition, "58a"], ADMINISTRATOR)
    add("district", "add_class", [d.edition], ADMINISTRATOR)
    add("district", "draft_class remove_class", [d.edition, "goats"], ADMINISTRATOR)
    add("district", "corrections", ["2025"], ADMINISTRATOR)
    add("district", "reverse_correction", [d.correction], ADMINISTRATOR)
    add("district", "surcharge_rule", (), STAFF, ADMINISTRATOR)
