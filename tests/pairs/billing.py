"""Deposits and notices, on the world's reports."""

from decimal import Decimal

from billing import notices, tasks
from billing.deposits import importing, placing, undoing
from billing.models import Placement
from forms_reports.filing.ledger import record_payment
from forms_reports.filing.references import reference_of
from tests.billing.bank import DAY, deposit_of, preview_of

HEADINGS = ["Check", "Reference", "Amount"]
HELD = Decimal(3)


def add_deposits(w):
    late = reference_of(w.accepted)
    w.keyed_payment = record_payment(w.accepted, w.deputy, HELD, received_on=DAY)
    w.deposit = deposit_of(w.deputy, [HEADINGS, [1, late, 1], [2, late, 2], ["", "Fees", HELD]])
    w.placement, w.held_check = Placement.objects.first(), w.deposit.items.last()
    w.returns = deposit_of(w.deputy, [HEADINGS, [9, "", -1], [6, late, 6], [6, late, -6]])
    w.unknown_return, w.returned_check = w.returns.items.first(), Placement.objects.last()
    w.bank_file = [HEADINGS, [4, late, 4], [5, reference_of(w.signed), 5], [1, late, -1]]
    w.bank_preview = preview_of(w.deputy, w.bank_file)


def send_notices(w):
    previewed = notices.fingerprint(notices.plan_notices(False))
    notices.send_notices(w.deputy, previewed, only_overdue=False)


BILLING = {
    "upload a bank file": lambda w: preview_of(w.deputy, w.bank_file),
    "discard a bank file": lambda w: importing.discard_preview(w.bank_preview, w.deputy),
    "record a deposit": lambda w: importing.start_recording(w.bank_preview, w.deputy),
    "place a check": lambda w: placing.place(w.held_check, w.deputy, {w.amending.pk: HELD}, HELD),
    "link a keyed check": lambda w: placing.link_keyed_payment(
        w.held_check, w.deputy, w.keyed_payment.pk, HELD
    ),
    "set a check aside": lambda w: placing.set_aside(w.held_check, w.deputy, "Interest", HELD),
    "return a check": lambda w: placing.return_check(
        w.unknown_return, w.deputy, f"item-{w.placement.item_id}", w.unknown_return.amount
    ),
    "undo a return": lambda w: undoing.undo_placement(
        w.returned_check.item, w.returned_check.pk, w.deputy, "Not that one"
    ),
    "undo a deposit": lambda w: undoing.undo_deposit(w.deposit, w.deputy, "Wrong file"),
    "clear out previews": lambda w: tasks.clear_out_previews.call(),
    "send notices": send_notices,
}
