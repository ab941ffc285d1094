from django.db import models

from facilities.models import Facility
from forms_reports.models.fields import HundredthsField
from letters.models import Mailing


class Notice(models.Model):
    """That a facility was told of its unpaid balance: in a `mailing`'s letter, or else by email."""

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="+", db_index=False)
    sent_on = models.DateField(db_index=True)
    amount = HundredthsField()
    mailing = models.ForeignKey(Mailing, models.PROTECT, null=True, related_name="+")
    is_waiting = models.BooleanField(help_text="Its email is yet to be written.")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["facility", "sent_on"], name="one_notice_a_day")
        ]

    def __str__(self) -> str:
        return f"Notice of {self.sent_on}"
