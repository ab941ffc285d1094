from tests.whole_site.roles import CASHIERS, FARM_AND_STAFF, STAFF


def add_routes(add, d):
    add("billing", "statement statement_pdf", [d.facility], FARM_AND_STAFF)
    add("billing", "aging held days sample_file", (), STAFF)
    add("billing", "search", (), STAFF, query={"q": "7"})
    add("billing", "notices deposits", (), STAFF, CASHIERS)
    add("billing", "deposit", [d.deposit], STAFF)
    add("billing", "record discard undo", [d.deposit], CASHIERS)
    add("billing", "item", [d.held_check], STAFF, CASHIERS)
    add("billing", "undo_placement", [d.placement.item_id, d.placement.pk], CASHIERS)
