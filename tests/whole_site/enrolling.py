from types import SimpleNamespace

from enrolling.applications import apply
from enrolling.devices import receive_sheet
from enrolling.ids import give_ids
from enrolling.rounds import send_letter
from tests.herds.sheets import as_text
from tests.support.people import make_facility


def add_enrolling(typed, staff):
    """A farm with a letter on its way, an application in its name, and a sheet of its devices."""
    farm = make_facility(typed, "", mailing_address=typed, contact_name=typed)
    batch, sent = give_ids("999900", by=staff), send_letter(farm, by=staff)
    fields = ("name", "address", "city", "owner", "description", "contact_name", "note")
    rows = [["Facility ID", "Device", "Permit", typed], [999900, typed, "=1<blink>", typed]]
    return SimpleNamespace(
        facility=farm.pk,
        batch=batch.pk,
        round=sent.pk,
        mailing=sent.mailing_id,
        code=sent.codes().get().pk,
        application=apply(dict.fromkeys(fields, typed), None).pk,
        sheet=receive_sheet(typed, as_text(rows), skip_unlisted=False, by=staff).pk,
    )
