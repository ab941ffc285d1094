from enrolling.devices import clear_old_previews, list_devices_in_drafts
from enrolling.rounds import email_round

__all__ = ["clear_old_previews", "email_round", "list_devices_in_drafts"]
