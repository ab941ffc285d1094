"""Every address on the site, with who may open it and who may send to it."""

from dataclasses import dataclass

from django.urls import get_resolver, reverse

SIGNER = {"signer"}
PREPARERS = {"signer", "preparer"}
ADMINISTRATOR = {"administrator"}
STAFF = {"reviewer", "administrator"}
FARM_AND_STAFF = PREPARERS | STAFF | {"viewer"}
SIGNED_IN = FARM_AND_STAFF | {"neighbor"}
ANYONE = SIGNED_IN | {"visitor"}


@dataclass(frozen=True)
class Route:
    name: str
    url: str
    openers: set[str]
    senders: set[str]


def site_route_names(patterns=None, namespace=""):
    """django-allauth's own pages are about the visitor's account alone, and are left to it."""
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if hasattr(pattern, "url_patterns"):
            inner = f"{pattern.namespace}:" if pattern.namespace else namespace
            yield from site_route_names(pattern.url_patterns, inner)
        elif not pattern.lookup_str.startswith("allauth."):
            yield f"{namespace}{pattern.name}"


def routes(district):
    d, report = district, district.report
    process, version = (report, 2, 3), (report, 2)
    listed = []

    def add(app, names, args, openers, senders=None, query=None):
        for name in names.split():
            name = f"{app}:{name}" if app else name
            sent_by = openers if senders is None else senders
            listed.append(Route(name, reverse(name, args=args, query=query), openers, sent_by))

    add("", "kept_form", (), ANYONE)

    add("emissions", "home", (), SIGNED_IN)
    add("emissions", "facility", [d.facility], FARM_AND_STAFF)
    add("emissions", "import", [d.facility], PREPARERS)
    add("emissions", "start", [d.facility, "2024"], PREPARERS)
    add("emissions", "report sources processes substances export", [report], FARM_AND_STAFF)
    steps = "worksheet details people status fuels add_source add_substance validation"
    add("emissions", steps, [report], FARM_AND_STAFF, PREPARERS)
    add("emissions", "source", [report, 2], FARM_AND_STAFF)
    add("emissions", "edit_source add_process", [report, 2], FARM_AND_STAFF, PREPARERS)
    add("emissions", "delete_source", [report, 2], PREPARERS)
    add("emissions", "process activity", process, FARM_AND_STAFF, PREPARERS)
    add("emissions", "complete_process delete_process add_pollutant", process, PREPARERS)
    add("emissions", "pollutant", [*process, "NH3"], FARM_AND_STAFF, PREPARERS)
    add("emissions", "delete_pollutant", [*process, "NH3"], PREPARERS)
    add("emissions", "substance", [report, d.substance], FARM_AND_STAFF, PREPARERS)
    add("emissions", "delete_substance", [report, d.substance], PREPARERS)
    add("emissions", "attachment", [report, d.sha256], FARM_AND_STAFF)

    outputs = "summary compare print explain package workbook cers"
    add("forms_reports", outputs, [report], FARM_AND_STAFF)
    add("forms_reports", "form", [report, "X"], FARM_AND_STAFF)

    add("filing", "verify", (), ANYONE)
    add("filing", "history draft_changes slip", [report], FARM_AND_STAFF)
    add("filing", "submit", [report], FARM_AND_STAFF, SIGNER)
    add("filing", "ready amend discard", [report], PREPARERS)
    add("filing", "receipt changes signed_pdf record", version, FARM_AND_STAFF)
    add("filing", "attachment", [*version, d.sha256], FARM_AND_STAFF)
    add("filing", "account", [report], FARM_AND_STAFF, STAFF)
    add("filing", "reverse", [report, d.payment], STAFF)
    add("filing", "reminders", ["2025"], STAFF)

    add("facilities", "account change_name", (), SIGNED_IN)
    add("facilities", "first_administrator", ["used"], set())
    add("facilities", "invitation", [d.invitation.token], ANYONE)
    add("facilities", "accept_invitation", [d.invitation.pk], set())
    add("facilities", "withdraw_invitation", [d.invitation.pk], SIGNER)
    add("facilities", "request_access", (), SIGNED_IN - STAFF)
    add("facilities", "ask", [d.facility], SIGNED_IN - STAFF)
    add("facilities", "decide_request", [d.request], SIGNER | STAFF)
    add("facilities", "log", [d.facility], FARM_AND_STAFF)
    add("facilities", "members", [d.facility], FARM_AND_STAFF, SIGNER)
    add("facilities", "member", [d.member], SIGNER)
    add("facilities", "remove_member", [d.member], SIGNER | {"viewer"})  # Its own.
    add("facilities", "list create requests activity", (), STAFF)
    add("facilities", "edit", [d.facility], STAFF)
    add("facilities", "staff accounts mail", (), ADMINISTRATOR)
    add("facilities", "manage_account", [d.users["viewer"].pk], ADMINISTRATOR)

    add("herds", "upload template", (), SIGNED_IN)
    add("herds", "preview columns remarks choose_for_all start discard", [d.upload], SIGNER)
    add("herds", "row", [d.upload, 1], SIGNER)

    add("review", "dashboard not_filed queue accept_together", (), STAFF)
    add("review", "report", [report], STAFF)

    add("district", "reference", (), ANYONE)
    add("district", "guide", ["farm-guide"], ANYONE)
    add("district", "guide_image", ["worksheet.png"], ANYONE)
    add("district", "exports", (), STAFF)
    add("district", "year_workbook year_cers make_archive", ["2025"], STAFF)
    add("district", "archive_file", [d.archive], STAFF)
    program = "setup agency years open_year editions copy_edition upload_edition"
    add("district", program, (), ADMINISTRATOR)
    add("district", "year edit_year remove_year fees publish_fees", ["2025"], ADMINISTRATOR)
    add("district", "schedule_file", [d.schedule], ADMINISTRATOR)
    add("district", "edition_file", ["2022"], ADMINISTRATOR)
    drafting = "draft rename_draft draft_practices add_activity preview_draft discard_draft"
    add("district", drafting, [d.edition], ADMINISTRATOR)
    add("district", "draft_activity retire_activity", [d.edition, "58a"], ADMINISTRATOR)

    add("inventory", "list create", (), STAFF)
    study = "results inputs earlier reported copy details herd_file reports finalize"
    add("inventory", f"{study} delete", [d.inventory], STAFF)
    add("inventory", "leave_out", [d.inventory], STAFF, query={"farm": "place:900001"})
    add("inventory", "counts factors", [d.inventory, "dairy"], STAFF)
    add("inventory", "export", [d.inventory, "xlsx"], STAFF)

    add("screening", "worksheet", (), ANYONE)
    add("screening", "from_report", [report], FARM_AND_STAFF)
    return listed
