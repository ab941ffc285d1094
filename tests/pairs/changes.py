"""Every change of state, as a function of the world. Each must succeed when it is made alone."""

from datetime import date
from decimal import Decimal

from api.drafts import mark_ready_as_seen, put_draft
from api.idempotency import record_once
from api.tokens import create_token, revoke_token
from district.editions import drafts as editions
from district.exports import archives
from district.fees.publishing import publish_schedule
from district.forms import digest
from district.integrity import mending
from district.program import agency
from district.program import changes as years
from district.program.saving import values_of
from district.register import merges, rulings, sales
from district.register.undoing import undo_change
from emissions import attachments
from emissions.core.report_file import read_report
from emissions.editing import editing, start_report
from emissions.facility_details import copy_to_facility
from emissions.report_files import import_report
from emissions.tasks import clear_out_files
from emissions.workspace import Workspace
from facilities import invitations, mail, membership, register
from facilities.accounts import changes as accounts
from facilities.accounts.sign_on import staff_member
from facilities.models import Agency, Role
from forms_reports.core.schedules import illustrative_schedule
from forms_reports.filing import (
    amending,
    assessment,
    corrections,
    ledger,
    records,
    relief,
    reminders,
    review,
    signing,
)
from forms_reports.filing.audits import issue_assessment
from forms_reports.filing.drafts import delete_draft
from forms_reports.filing.reopening import reopen_report
from forms_reports.filing.reversals import reverse_adjustment
from herds import staging
from herds import tasks as imports
from herds.models import Choice
from inventory import changes as inventories
from tests.pairs.billing import BILLING
from tests.pairs.enrolling import ENROLLING
from tests.pairs.paper import PAPER
from tests.pairs.world import year_numbered
from tests.support.filing import set_throughput
from tests.support.people import PASSWORD

ONE, WHY, JULY = Decimal(1), "A reason", date(2026, 7, 1)
SOLD = date(2025, 6, 1)


def edit_details(w):
    with editing(Workspace(w.draft, w.signer), "Changed the details") as workspace:
        copy_to_facility(workspace.report, {"owner": "New Holdings"}, ["owner"])


def attach_files(w):
    with editing(Workspace(w.draft, w.signer), "Attached files"):
        attachments.keep_all([("a.txt", b"Measured in May."), ("b.txt", b"Attached to nothing")])


def change_year(w, year, **changes):
    shown = values_of(year, years.YEAR_FIELDS)
    years.change_year(year, shown | changes, digest(shown), w.administrator)


def change_agency(w):
    shown = values_of(Agency.current(), agency.AGENCY_FIELDS)
    agency.change_agency(shown | {"name": "Renamed"}, digest(shown), w.administrator)


def publish_edition(w):
    previewed = digest(w.edition_draft.document)
    editions.publish_draft(w.edition_draft, previewed, [w.year, w.spare_year], w.administrator)


def join_with_new_account(w):
    invitation = w.stranger_invitation
    invitations.accept_with_new_account(
        invitation, invitation.token, name="Stranger", email=invitation.email, password=PASSWORD
    )


def renamed(document):
    return document.but(name="Renamed")


PEOPLE = {
    "rename": lambda w: accounts.rename(w.newcomer, "Renamed"),
    "take off the staff": lambda w: accounts.change_staff_role(w.deputy, None, by=w.administrator),
    "close an account": lambda w: accounts.set_active(w.administrator, False, by=w.deputy),
    "issue a reset link": lambda w: accounts.issue_reset_link(w.partner, by=None),
    "remove a second factor": lambda w: accounts.remove_second_factor(w.partner, by=w.deputy),
    "invite": lambda w: invitations.invite(w.newcomer.email, w.farm, Role.SIGNER, by=w.partner),
    "invite staff": lambda w: invitations.invite("new@example.com", None, "reviewer", by=w.deputy),
    "withdraw an invitation": lambda w: invitations.withdraw(w.invitation, by=w.signer),
    "join a farm": lambda w: invitations.accept(w.invitation, w.newcomer),
    "join the staff": lambda w: invitations.accept(w.staff_invitation, w.newcomer),
    "join with a new account": join_with_new_account,
    "change a role": lambda w: membership.change_role(w.partnership, Role.VIEWER, by=w.signer),
    "remove a member": lambda w: membership.remove_member(w.partnership, by=w.signer),
    "ask for access": lambda w: membership.ask_for_access(w.newcomer, w.idle_farm, Role.VIEWER, ""),
    "give access": lambda w: membership.decide_request(w.access_request, Role.VIEWER, by=w.signer),
    "add a facility": lambda w: register.add_facility(
        {"name": "New", "district_id": "7"}, by=w.deputy
    ),
    "change a facility": lambda w: register.change_facility(
        w.farm.pk, {"district_id": "7"}, by=w.deputy
    ),
    "join through the provider": lambda w: staff_member("clerk@example.com", "Clerk"),
    "deliver mail": lambda w: mail.deliver.call(w.mail.pk),
    "retry mail": lambda w: mail.retry_unsent_mail(),
}
REPORTS = {
    "start a report": lambda w: start_report(w.idle_farm, w.year, w.signer),
    "start a year's first report": lambda w: start_report(w.farm, w.spare_year, w.signer),
    "edit a count": lambda w: set_throughput(w.draft, w.signer, 5),
    "edit the details": edit_details,
    "attach files": attach_files,
    "load a report file": lambda w: import_report(w.farm, w.signer, w.report_file, replace=True),
    "delete a draft": lambda w: delete_draft(w.draft, w.signer),
    "clear out files": lambda w: clear_out_files.call(),
    "mark ready": lambda w: signing.mark_ready(w.draft, w.partner),
    "sign": lambda w: signing.submit_report(w.draft, w.signer),
    "print": lambda w: records.print_signed_version.call(w.submission.pk),
    "start an amendment": lambda w: amending.start_amendment(w.signed, w.signer, "Recounted"),
    "discard an amendment": lambda w: amending.discard_amendment(w.amending, w.signer),
    "sign an amendment": lambda w: signing.submit_report(w.amending, w.signer),
}
REVIEW = {
    "start a review": lambda w: review.start_review(w.signed, w.deputy),
    "assign": lambda w: review.assign(w.signed, w.administrator, w.deputy),
    "accept": lambda w: review.accept_report(w.signed, w.deputy, 1),
    "accept the clean": lambda w: review.accept_clean_reports({w.signed.pk: 1}, w.deputy),
    "return": lambda w: review.return_report(w.signed, w.deputy, 1),
    "comment": lambda w: review.add_comment(w.signed, w.deputy, "And this"),
    "remove a comment": lambda w: review.remove_comment(w.comment, w.deputy),
    "remind": lambda w: reminders.remind_now(w.year, w.deputy),
}
MONEY = {
    "pay": lambda w: ledger.record_payment(w.signed, w.deputy, ONE),
    "pay on a draft": lambda w: ledger.record_payment(w.draft, w.deputy, ONE),
    "reverse a payment": lambda w: ledger.reverse_payment(w.payment, w.deputy, "Bounced"),
    "publish rates": lambda w: publish_schedule(
        w.year, illustrative_schedule(), w.rates.pk, w.deputy
    ),
    "move the due date": lambda w: change_year(w, w.year, due=JULY),
}
ADJUSTMENTS = {
    "move a payment": lambda w: ledger.move_payment(w.payment, w.amending, w.deputy, WHY),
    "extend": lambda w: relief.grant_extension(w.amending_farm, w.year, w.deputy, JULY, WHY),
    "extend before signing": lambda w: relief.grant_extension(w.farm, w.year, w.deputy, JULY, WHY),
    "extend in a spare year": lambda w: relief.grant_extension(
        w.farm, w.spare_year, w.deputy, JULY, WHY
    ),
    "waive": lambda w: relief.waive_surcharge(w.signed, w.deputy, ONE, WHY),
    "write off": lambda w: relief.write_off_balance(w.amending, w.deputy, ONE, WHY),
    "reverse a waiver": lambda w: reverse_adjustment(w.waiver, w.deputy, WHY),
    "reopen": lambda w: reopen_report(w.accepted, w.deputy, WHY),
    "audit": lambda w: issue_assessment(w.signed, w.deputy, w.recount, WHY),
    "correct the rates": lambda w: corrections.correct_rates(w.year, w.deputy, WHY),
    "reverse a correction": lambda w: corrections.reverse_correction(w.correction, w.deputy, WHY),
    "apply the present rule": lambda w: corrections.apply_present_rule(w.deputy, WHY),
}
BATCHES = {
    "assess a batch": lambda w: assessment.assess_in_background.call(w.year.pk, None),
    "mark a batch": lambda w: assessment.mark_in_background.call(w.year.pk),
    "correct a batch": lambda w: corrections.correct_in_background.call(w.correction.pk),
    "reverse a batch": lambda w: corrections.reverse_in_background.call(
        w.correction.pk, w.deputy.pk, WHY
    ),
    "apply the rule to a batch": lambda w: corrections.apply_rule_in_background.call(
        w.deputy.pk, WHY, True
    ),
}
HERDS = {
    "upload": lambda w: staging.receive_file(w.deputy, "herds.csv", w.herd_file, w.spare_year),
    "map columns": lambda w: staging.map_columns(w.preview, w.preview.mapping, w.spare_year),
    "link a row": lambda w: staging.link_row(w.row, w.idle_farm),
    "choose for rows": lambda w: staging.choose_for_rows(
        w.preview, w.preview.rows.all(), Choice.CREATE
    ),
    "link favorites": lambda w: staging.link_favorites(w.preview),
    "discard an upload": lambda w: staging.discard(w.preview),
    "start an import": lambda w: imports.start_import(w.preview, w.deputy),
    "import": lambda w: imports.import_herds.call(w.started.pk),
    "start undoing an import": lambda w: imports.start_undo(w.imported, w.deputy),
    "undo an import": lambda w: imports.undo_import.call(w.undoing.pk),
    "clear out uploads": lambda w: imports.clear_out_uploads.call(),
}
DISTRICT = {
    "change the agency": change_agency,
    "open a year": lambda w: years.open_year(year_numbered(2020, w.edition), w.deputy),
    "change a period": lambda w: change_year(w, w.spare_year, starts=date(2020, 7, 1)),
    "remove a year": lambda w: years.remove_year(w.spare_year, w.deputy),
    "start an edition": lambda w: editions.start_draft(
        renamed(w.edition.data), w.edition, w.deputy
    ),
    "revise an edition": lambda w: editions.revise_draft(
        w.edition_draft, renamed, "Renamed", w.deputy
    ),
    "discard an edition": lambda w: editions.discard_draft(w.edition_draft, w.deputy),
    "publish an edition": publish_edition,
    "ask for a zip": lambda w: archives.request_archive(w.spare_year, w.deputy),
    "make a zip": lambda w: archives.make_archive.call(w.archive.pk),
    "clear out zips": lambda w: archives.clear_old_archives.call(),
    "mend a tally": lambda w: mending.mend_tally(w.year.key, "Riverside"),
    "mend a public record": lambda w: mending.mend_public_record(w.accepted.pk),
    "start an inventory": lambda w: inventories.create_inventory(
        renamed(w.inventory.data), "", w.deputy
    ),
    "change an inventory": lambda w: inventories.change_inventory(
        w.inventory, w.deputy, "Renamed", renamed
    ),
    "finalize an inventory": lambda w: inventories.finalize_inventory(w.inventory, w.deputy, 1),
    "delete an inventory": lambda w: inventories.delete_inventory(w.inventory, w.deputy),
}
API = {
    "make a token": lambda w: create_token(w.deputy, "Another", read_only=True, days=7),
    "revoke a token": lambda w: revoke_token(w.api_token),
    "put a draft": lambda w: put_draft(w.farm, w.signer, read_report(w.report_file), "*"),
    "mark ready as seen": lambda w: mark_ready_as_seen(w.draft, w.partner, "*"),
    "pay with a key": lambda w: record_once(w.signed, w.deputy, {"amount": ONE}, "A key"),
}
REGISTER = {
    "exempt": lambda w: rulings.rule_on_year(
        w.farm, w.spare_year, WHY, is_exempt=True, by=w.deputy
    ),
    "close a facility": lambda w: rulings.close_facility(w.farm, SOLD, WHY, by=w.deputy),
    "sell": lambda w: sales.record_sale(w.farm, SOLD, {"owner": "Buyer"}, WHY, by=w.deputy),
    "correct a sale": lambda w: sales.correct_sale(w.sale.other, SOLD, WHY, by=w.deputy),
    "merge": lambda w: merges.merge_facilities(w.accepted_farm, w.signed_farm, WHY, by=w.deputy),
    "undo a merge": lambda w: undo_change(w.merge, WHY, by=w.deputy),
    "remove by staff": lambda w: membership.remove_by_staff(w.partnership, WHY, by=w.deputy),
}
GROUPS = {
    "api": API,
    "billing": BILLING,
    "people": PEOPLE,
    "enrolling": ENROLLING,
    "reports": REPORTS,
    "paper": PAPER,
    "review": REVIEW,
    "money": MONEY,
    "adjustments": ADJUSTMENTS,
    "register": REGISTER,
    "batches": BATCHES,
    "other": HERDS | DISTRICT,
}
CHANGES = {name: change for group in GROUPS.values() for name, change in group.items()}
