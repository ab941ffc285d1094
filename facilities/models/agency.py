from django.db import models

from aer.fields import ExactField


class Agency(models.Model):
    """The district that runs this site. There is at most one row."""

    name = models.CharField("agency name", max_length=120)
    address = models.TextField("mailing address", max_length=400, blank=True)
    phone = models.CharField(max_length=40, blank=True)
    email = models.EmailField(blank=True)
    payment_instructions = models.TextField(
        max_length=600,
        blank=True,
        help_text="Whom to make a check out to and where to send it, for the remittance slip.",
    )
    staff_need_second_factor = models.BooleanField(
        "staff must use an authenticator app", default=False
    )
    screening_threshold_tons = ExactField(
        "SB 700 screening threshold, tons a year",
        null=True,
        blank=True,
        help_text="Leave blank to use the worksheet's own threshold.",
    )
    screening_contact = models.CharField(
        "whom farmers should ask about a permit", max_length=300, blank=True
    )

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_agency")]

    def __str__(self) -> str:
        return self.name or "your air district"

    @classmethod
    def current(cls) -> "Agency":
        return cls.objects.first() or cls(pk=1)
