"""Where each filed report stands, and the district's running totals.

Both follow from the signed versions and the ledger. Change a Filing only through
`forms_reports.filing.tallies.save_filing`, which keeps the tallies in step.
"""

from django.db import models

from aer.core.messages import Message
from emissions.core.report import Installments
from emissions.models import Report, ReportingYear, Status
from facilities.models import Facility, User
from forms_reports.core.statement import Statement
from forms_reports.models.adjustments import Adjustment
from forms_reports.models.fields import HundredthsField
from forms_reports.models.money import Assessment
from forms_reports.models.submissions import Submission

FILED_STATUSES = tuple(status for status in Status if status is not Status.DRAFT)
AWAITING_REVIEW = (Status.SUBMITTED, Status.UNDER_REVIEW)

# Each pollutant's column in Totals. Toxics other than ammonia share `other_toxics_fee`.
TONS_FIELDS = {
    key: f"{key.lower()}_tons" for key in ("VOC", "CH4", "SPOG", "NOx", "SOx", "CO", "PM", "NH3")
}
FEE_FIELDS = {key: f"{key.lower()}_fee" for key in TONS_FIELDS if key != "CH4"}


class Totals(models.Model):
    """The figures that add up across reports. `fee` is line 3 of Form S, as last assessed."""

    voc_tons = HundredthsField("VOC, tons", default=0)
    ch4_tons = HundredthsField("methane, tons", default=0)
    spog_tons = HundredthsField("specific organics, tons", default=0)
    nox_tons = HundredthsField("NOx, tons", default=0)
    sox_tons = HundredthsField("SOx, tons", default=0)
    co_tons = HundredthsField("CO, tons", default=0)
    pm_tons = HundredthsField("PM, tons", default=0)
    nh3_tons = HundredthsField("ammonia, tons", default=0)

    voc_fee = HundredthsField(default=0)
    spog_fee = HundredthsField(default=0)
    nox_fee = HundredthsField(default=0)
    sox_fee = HundredthsField(default=0)
    co_fee = HundredthsField(default=0)
    pm_fee = HundredthsField(default=0)
    nh3_fee = HundredthsField(default=0)
    other_toxics_fee = HundredthsField(default=0)

    fee = HundredthsField(default=0)
    surcharge = HundredthsField(default=0)
    paid = HundredthsField(default=0)
    written_off = HundredthsField(default=0)
    balance = HundredthsField(default=0)

    class Meta:
        abstract = True


TOTAL_FIELDS = tuple(field.name for field in Totals._meta.fields)


class Filing(Totals):
    """One narrow row for each report that has ever been signed, holding its version in force."""

    report = models.OneToOneField(Report, models.PROTECT, primary_key=True, related_name="filing")
    facility = models.ForeignKey(Facility, models.PROTECT, related_name="filings", db_index=False)
    year = models.ForeignKey(ReportingYear, models.PROTECT, related_name="filings", db_index=False)
    status = models.CharField(max_length=20, choices=Status, help_text="Always its report's.")
    name = models.CharField("facility", max_length=120, help_text="As signed.")
    county = models.CharField(max_length=80, blank=True)

    submission = models.OneToOneField(Submission, models.PROTECT, related_name="in_force_for")
    version = models.PositiveIntegerField()
    accepted = models.OneToOneField(
        Submission, models.PROTECT, null=True, related_name="accepted_for"
    )
    assessment = models.OneToOneField(Assessment, models.PROTECT, null=True, related_name="+")
    audit = models.ForeignKey(
        Adjustment,
        models.PROTECT,
        null=True,
        related_name="+",
        db_index=False,
        help_text="Whose figures are in force in place of the farm's.",
    )
    closed_on = models.DateField(null=True, help_text="When it was sold or shut down, as signed.")
    first_filed_at = models.DateTimeField("first filed")
    submitted_at = models.DateTimeField("last signed")
    keyed_by = models.CharField(
        max_length=254, blank=True, help_text="Who entered the version in force from paper."
    )
    late = models.BooleanField()
    complete = models.BooleanField(help_text="Every rate that it needs has been set.")
    illustrative = models.BooleanField(help_text="Its rates are invented, and must be labelled.")
    superseded_rates = models.BooleanField(default=False)
    superseded_factors = models.BooleanField(default=False)
    earlier_rule = models.BooleanField(
        default=False, help_text="Its surcharges follow the rule of release 1.0."
    )
    criteria_installments = HundredthsField(default=0)
    toxics_installments = HundredthsField(default=0)

    assignee = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    own_factors = models.PositiveIntegerField()
    warnings = models.PositiveIntegerField()
    largest_change = models.PositiveIntegerField(
        null=True, help_text="Percent, up or down, in any pollutant since the report before."
    )
    attention = models.PositiveIntegerField(help_text="Higher is more worth a look.")
    is_clean = models.BooleanField(help_text="Nothing about it calls for a reviewer's look.")

    amendment_reason = models.TextField(blank=True, help_text="Of the amendment being drafted.")
    status_before_amendment = models.CharField(max_length=20, choices=Status, blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["year", "-attention", "report"], name="filing_by_attention"),
            models.Index(
                fields=["year", "status", "-attention", "report"], name="filing_by_status"
            ),
            models.Index(fields=["facility", "year"], name="filing_by_facility"),
            models.Index(fields=["year", "facility"], name="facilities_filed_in_year"),
            models.Index(fields=["year", "submitted_at"], name="filing_by_time"),
            models.Index(fields=["year", "name"], name="filing_by_name"),
            models.Index(fields=["year", "fee"], name="filing_by_fee"),
            models.Index(fields=["year", "balance"], name="filing_by_balance"),
            models.Index(fields=["year", "county", "-attention"], name="filing_by_county"),
            models.Index(fields=["assignee", "year", "-attention"], name="filing_by_assignee"),
            models.Index(
                fields=["closed_on"], condition=models.Q(closed_on__isnull=False), name="closings"
            ),
        ]

    def __str__(self) -> str:
        return Message("{year} report of {name}", year=self.year_id, name=self.name)

    @property
    def is_audited(self) -> bool:
        return self.audit_id is not None

    @property
    def statement(self) -> Statement:
        """The version in force as last assessed, less all that has been paid."""
        installments = Installments.model_construct(
            criteria=self.criteria_installments, toxics=self.toxics_installments
        )
        stored = (self.assessment or self.submission).statement
        return stored.with_money(installments, self.paid, self.written_off)


class Tally(Totals):
    """The sum of a year's Filings in one county, with their number in each status."""

    year = models.ForeignKey(ReportingYear, models.PROTECT, related_name="tallies", db_index=False)
    county = models.CharField(max_length=80, blank=True)

    filed = models.IntegerField(default=0)
    submitted = models.IntegerField(default=0)
    under_review = models.IntegerField(default=0)
    accepted = models.IntegerField(default=0)
    returned = models.IntegerField(default=0)
    amending = models.IntegerField(default=0)
    late = models.IntegerField("filed late", default=0)
    incomplete = models.IntegerField("waiting for rates", default=0)
    illustrative = models.IntegerField("with illustrative rates", default=0)
    superseded_rates = models.IntegerField("on superseded rates", default=0)
    superseded_factors = models.IntegerField("on superseded factors", default=0)
    earlier_rule = models.IntegerField("under the earlier surcharge rule", default=0)

    class Meta:
        ordering = ["county"]
        verbose_name_plural = "tallies"
        constraints = [
            models.UniqueConstraint(fields=["year", "county"], name="one_tally_per_county")
        ]

    def __str__(self) -> str:
        return f"{self.year_id}, {self.county or 'no county'}"


class Reminder(models.Model):
    """That a facility was reminded to file, so that no occasion reminds it twice."""

    facility = models.ForeignKey(Facility, models.CASCADE, related_name="reminders")
    year = models.ForeignKey(ReportingYear, models.CASCADE, related_name="+", db_index=False)
    occasion = models.CharField(max_length=60)
    sent_on = models.DateField()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["year", "occasion", "facility"], name="one_reminder_per_occasion"
            )
        ]

    def __str__(self) -> str:
        return self.occasion
