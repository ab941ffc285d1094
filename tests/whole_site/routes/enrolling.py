from tests.whole_site.roles import ANYONE, REVIEWERS, STAFF


def add_routes(add, d):
    e = d.enrolling
    add("enrolling", "enroll confirm correct_email applied", (), ANYONE)
    add("enrolling", "apply", (), ANYONE - STAFF)
    add("enrolling", "overview devices", (), STAFF, REVIEWERS)
    add("enrolling", "applications blank_device_sheet", (), STAFF)
    add("enrolling", "invite", (), REVIEWERS)
    add("enrolling", "withdraw_round", [e.round], REVIEWERS)
    add("enrolling", "take_ids_back", [e.batch], REVIEWERS)
    add("enrolling", "facility", [e.facility], STAFF)
    add("enrolling", "send_letter", [e.facility], REVIEWERS)
    add("enrolling", "cancel_code", [e.code], REVIEWERS)
    add("enrolling", "application", [e.application], STAFF)
    add("enrolling", "approve refuse undo_decision", [e.application], REVIEWERS)
    add("enrolling", "link", [e.application, e.facility], REVIEWERS)
    add("enrolling", "device_sheet", [e.sheet], STAFF)
    add("enrolling", "load_devices undo_devices", [e.sheet], REVIEWERS)
    add("letters", "mailing pdf retry delete", [e.mailing], REVIEWERS)
