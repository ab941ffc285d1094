"""The changes by which farms are written to and enrolled, and what they need of the world."""

from datetime import timedelta

from django.utils import timezone

from emissions.models import DeviceSheet
from enrolling import applications, codes, devices, ids, rounds
from facilities.accounts.changes import create_account
from letters import mailings
from letters.models import Mailing
from tests.support.people import PASSWORD, make_facility

DEVICES = b"Facility ID,Device,Permit\n999001,Diesel engine,G1\n999004,Diesel engine,G2\n"


def receive_devices(w):
    return devices.receive_sheet("devices.csv", DEVICES, skip_unlisted=False, by=w.deputy)


def apply_as(name, user=None):
    return applications.apply({"name": name, "contact_email": "applicant@example.com"}, user)


def add_enrolling(w):
    long_ago = timezone.now() - timedelta(days=90)
    w.unenrolled = make_facility("Unenrolled", "", contact_email="")
    w.id_batch = ids.give_ids("5000", by=w.deputy)
    make_facility("Emailed", "")
    w.round = rounds.send_round(rounds.not_yet_invited(), by=w.deputy)
    w.code = w.round.codes().get()
    old = rounds.send_letter(make_facility("Written to", ""), by=w.deputy)
    Mailing.objects.filter(pk=old.mailing_id).update(asked_at=long_ago)
    make_facility("Not invited", "", contact_email="")
    w.unconfirmed = create_account(name="New", email="slip@example.com", password=PASSWORD)

    w.application, w.approved = apply_as("Applicant", w.newcomer), apply_as("Approved")
    applications.approve(w.approved, {"name": "Approved"}, by=w.deputy)
    w.device_preview, w.device_sheet, old = (receive_devices(w) for _ in range(3))
    DeviceSheet.objects.filter(pk=old.pk).update(uploaded_at=long_ago)
    devices.load_sheet(w.device_sheet, by=w.deputy)


ENROLLING = {
    "send a round": lambda w: rounds.send_round(rounds.not_yet_invited(), by=w.deputy),
    "email a round": lambda w: rounds.email_round.call(w.round.pk),
    "withdraw a round": lambda w: rounds.withdraw_round(w.round, by=w.deputy),
    "send a letter": lambda w: rounds.send_letter(w.unenrolled, by=w.deputy),
    "print a mailing": lambda w: mailings.print_mailing.call(w.round.mailing_id),
    "retry a mailing": lambda w: mailings.retry_mailing(w.round.mailing),
    "delete letters": lambda w: mailings.delete_letters(w.round.mailing, by=w.deputy),
    "clear out letters": lambda w: mailings.clear_old_letters.call(),
    "enroll": lambda w: codes.enroll(w.code, w.newcomer),
    "enroll with a new account": lambda w: codes.enroll_with_new_account(
        w.code, name="Holder", email="holder@example.com", password=PASSWORD
    ),
    "correct an email": lambda w: codes.correct_email(w.unconfirmed, "right@example.com"),
    "cancel a code": lambda w: codes.cancel_code(w.code, by=w.deputy),
    "give IDs": lambda w: ids.give_ids("7", by=w.deputy),
    "take IDs back": lambda w: ids.take_ids_back(w.id_batch, by=w.deputy),
    "apply": lambda w: apply_as("Another"),
    "approve": lambda w: applications.approve(w.application, {"name": "New"}, by=w.deputy),
    "link an application": lambda w: applications.link(w.application, w.unenrolled, by=w.deputy),
    "refuse": lambda w: applications.refuse(w.application, "No", tell=True, by=w.deputy),
    "undo an approval": lambda w: applications.undo_decision(w.approved, by=w.deputy),
    "upload devices": receive_devices,
    "load devices": lambda w: devices.load_sheet(w.device_preview, by=w.deputy),
    "discard devices": lambda w: devices.undo_sheet(w.device_preview, by=w.deputy),
    "take devices back": lambda w: devices.undo_sheet(w.device_sheet, by=w.deputy),
    "list devices": lambda w: devices.list_devices_in_drafts.call(w.device_sheet.pk),
    "clear out device previews": lambda w: devices.clear_old_previews.call(),
}
