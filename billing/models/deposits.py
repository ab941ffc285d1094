"""What the bank says came in, and where each dollar of it went."""

from typing import Self

from django.db import models
from django.urls import reverse

from facilities.models import User
from forms_reports.models import Payment
from forms_reports.models.fields import HundredthsField


class Stage(models.TextChoices):
    PREVIEW = "preview", "Not recorded yet"
    RECORDING = "recording", "Being recorded"
    RECORDED = "recorded"
    UNDONE = "undone"


class Deposit(models.Model):
    """One bank file. Its `total` is that of all its items."""

    name = models.CharField("file", max_length=200)
    total = HundredthsField()
    count = models.PositiveIntegerField("rows")
    is_total_confirmed = models.BooleanField(help_text="The file or the clerk stated it too.")
    has_dates = models.BooleanField(help_text="Otherwise the clerk gave one day for every row.")
    ignored_columns = models.JSONField(default=list, help_text="Their headings.")
    stage = models.CharField(max_length=20, choices=Stage, default=Stage.PREVIEW)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(help_text="When it was uploaded, and later when it was recorded.")
    job_id = models.UUIDField(null=True)
    rows_ready = models.PositiveIntegerField(default=0)
    undone_because = models.CharField(max_length=300, blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"deposit {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("billing:deposit", args=[self.pk])


class Match(models.TextChoices):
    """What an item was found to be. Its placements say what has become of it since."""

    PAYS = "pays", "Matched"
    KEYED = "keyed", "Already keyed in"
    REPEAT = "repeat", "In an earlier file"
    RETURN = "return", "Returned by the bank"
    HELD = "held", "Held"


class ItemQuerySet(models.QuerySet["Item"]):
    def banked(self) -> Self:
        """Each check of the recorded deposits, once."""
        return self.filter(deposit__stage=Stage.RECORDED).exclude(match=Match.REPEAT)


class Item(models.Model):
    """One row of a bank file: a check, or with a negative amount, one that came back."""

    deposit = models.ForeignKey(Deposit, models.CASCADE, related_name="items")
    sheet = models.CharField(max_length=200, blank=True)
    row = models.PositiveIntegerField()
    received_on = models.DateField(db_index=True)
    amount = HundredthsField()
    check_number = models.CharField(max_length=30, blank=True)
    bare_number = models.CharField(max_length=60, blank=True, db_index=True)
    reference = models.CharField(max_length=300, blank=True)
    district_id = models.CharField("facility ID", max_length=20, blank=True)
    payer = models.CharField(max_length=300, blank=True)
    warning = models.CharField(max_length=300, blank=True, help_text="The file's cause to hold it.")

    match = models.CharField(max_length=20, choices=Match)
    note = models.TextField(help_text="Why it matched, or why not.")
    shares = models.JSONField(default=dict, help_text="As previewed: dollars by report.")
    repeat_of = models.ForeignKey("self", models.SET_NULL, null=True, related_name="repeats")

    objects = ItemQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [models.CheckConstraint(condition=~models.Q(amount=0), name="item_has_money")]

    def __str__(self) -> str:
        return f"row {self.row} of deposit {self.deposit_id}"

    def get_absolute_url(self) -> str:
        return reverse("billing:item", args=[self.pk])


class PlacementKind(models.TextChoices):
    PAID = "paid", "Paid to"
    KEYED = "keyed", "Already keyed in on"
    RETURNED = "returned", "Taken off"
    REVERSED = "reversed", "Already reversed on"
    CANCELS = "cancels", "Cancels the held check in"
    SET_ASIDE = "set_aside", "Set aside"


class Placement(models.Model):
    """Where part of an item went. It has the item's sign, and is deleted when it is undone.

    The ledger and the log keep the history.
    """

    item = models.ForeignKey(Item, models.PROTECT, related_name="placements")
    kind = models.CharField(max_length=20, choices=PlacementKind)
    amount = HundredthsField()
    payment = models.ForeignKey(Payment, models.PROTECT, null=True, related_name="placements")
    cancels = models.ForeignKey(Item, models.PROTECT, null=True, related_name="cancellations")
    reason = models.CharField(max_length=300, blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["payment", "kind"], name="a_payment_is_placed_once")
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.amount}"
