from django.core.validators import URLValidator
from django.db import models
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from aer.fields import ExactField

IF_BLANK = "If blank, farms that read Spanish see the English."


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
    payment_instructions_es = models.TextField(
        "payment instructions in Spanish", max_length=600, blank=True, help_text=IF_BLANK
    )
    payment_url = models.URLField(
        "address of your payment site",
        max_length=300,
        blank=True,
        validators=[URLValidator(["https", "http"])],
    )
    refunds_need_administrator = models.BooleanField(
        "only an administrator may record a refund", default=False
    )
    staff_need_second_factor = models.BooleanField(
        "staff must use an authenticator app", default=False
    )
    public_lookup = models.BooleanField("the public may look up emissions", default=False)
    screening_threshold_tons = ExactField(
        "SB 700 screening threshold, tons a year",
        null=True,
        blank=True,
        help_text="Leave blank to use the worksheet's own threshold.",
    )
    screening_contact = models.CharField(
        "whom farmers should ask about a permit", max_length=300, blank=True
    )
    screening_contact_es = models.CharField(
        "whom to ask, in Spanish", max_length=300, blank=True, help_text=IF_BLANK
    )
    ozone_nonattainment = models.BooleanField(
        "the district is in a federal ozone nonattainment area", default=True
    )
    # The head counts that alone call for a permit. Blank is the state's count for the area.
    permit_milking_cows = models.PositiveIntegerField("milking cows", null=True, blank=True)
    permit_other_cattle = models.PositiveIntegerField(
        "calves, heifers and other cattle", null=True, blank=True
    )
    permit_chickens = models.PositiveIntegerField("chickens", null=True, blank=True)
    permit_swine = models.PositiveIntegerField("swine", null=True, blank=True)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_agency")]

    def __str__(self) -> str:
        return self.name or _("your air district")

    @property
    def how_to_pay(self) -> str:
        return self._for_the_reader("payment_instructions")

    @property
    def permit_contact(self) -> str:
        return self._for_the_reader("screening_contact")

    def _for_the_reader(self, field: str) -> str:
        return getattr(self, f"{field}_{get_language()}", "") or getattr(self, field)

    @property
    def permit_counts(self) -> dict[str, int]:
        """Only those that the district has set."""
        counts = {
            "milking_cows": self.permit_milking_cows,
            "other_cattle": self.permit_other_cattle,
            "chickens": self.permit_chickens,
            "swine": self.permit_swine,
        }
        return {livestock: count for livestock, count in counts.items() if count}

    @classmethod
    def current(cls) -> "Agency":
        return cls.objects.first() or cls(pk=1)
