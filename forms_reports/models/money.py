"""A report's ledger. These rows are only ever added."""

from typing import Self

from django.db import models
from django.utils.functional import cached_property

from aer.core.messages import Message
from emissions.models import Report
from facilities.models import User
from forms_reports.core import causes
from forms_reports.core.record import read_assessment
from forms_reports.core.statement import Statement
from forms_reports.models.adjustments import Adjustment
from forms_reports.models.fields import HundredthsField, unpacked
from forms_reports.models.submissions import Submission


class PaymentKind(models.TextChoices):
    PAYMENT = "payment", Message("Payment")
    CRITERIA = "criteria", Message("Installment for criteria fees")
    TOXICS = "toxics", Message("Installment for toxics fees")
    REFUND = "refund", Message("Refund to the farm")


class PaymentQuerySet(models.QuerySet["Payment"]):
    def unreversed(self) -> Self:
        return self.filter(reversal=None)

    def with_check_number(self, typed: str) -> Self:
        """`#004417` and `4417` are one check."""
        if not (letters := "".join(filter(str.isalnum, typed)).lstrip("0")):
            return self.none()
        marks = "[^0-9a-z]*"
        return self.filter(check_number__iregex=f"^[^1-9a-z]*{marks.join(letters)}{marks}$")


class Payment(models.Model):
    """A refund's amount is negative."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="payments")
    kind = models.CharField(max_length=20, choices=PaymentKind)
    amount = HundredthsField()
    check_number = models.CharField(max_length=30, blank=True)
    received_on = models.DateField()
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField()
    token = models.UUIDField(unique=True, help_text="Of the form, so a double click records one.")
    moved_from = models.OneToOneField("self", models.PROTECT, null=True, related_name="moved_to")
    first_recorded_at = models.DateTimeField(null=True, help_text="Of a payment that was moved.")

    objects = PaymentQuerySet.as_manager()

    class Meta:
        ordering = ["received_on", "pk"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(kind=PaymentKind.REFUND, amount__lt=0)
                | (~models.Q(kind=PaymentKind.REFUND) & models.Q(amount__gt=0)),
                name="only_a_refund_is_negative",
            )
        ]

    def __str__(self) -> str:
        kind = self.get_kind_display()
        if not self.check_number:
            return kind
        return Message(causes.PAYMENT_BY_CHECK, kind=kind, number=self.check_number)


class Reversal(models.Model):
    payment = models.OneToOneField(
        Payment, models.PROTECT, primary_key=True, related_name="reversal"
    )
    reason = models.CharField(max_length=300)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    def __str__(self) -> str:
        return self.reason


class Assessment(models.Model):
    """A signed version's bill, worked out again. The version itself stays as it was signed."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="assessments")
    reason = models.CharField(max_length=200)
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField()
    fee = HundredthsField()
    surcharge = HundredthsField()
    audit = models.ForeignKey(
        Adjustment,
        models.PROTECT,
        null=True,
        related_name="assessments",
        help_text="Set where its pounds are the district's, not the farm's.",
    )
    complete = models.BooleanField()
    sha256 = models.CharField("SHA-256 of the statement", max_length=64)
    packed = models.BinaryField(help_text="A Statement as JSON, compressed with zlib.")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.reason

    @property
    def cause(self) -> Message:
        """Its reason, for a page or a mail in the reader's language."""
        return causes.recognized(self.reason)

    @cached_property
    def statement(self) -> Statement:
        return read_assessment(unpacked(self.packed))
