from collections.abc import Collection
from datetime import date
from typing import Any, Self

from django.core.validators import RegexValidator
from django.db import models
from django.db.models import Exists, OuterRef, Q, Subquery
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from aer.core.messages import Message
from aer.fields import ExactField
from facilities.models.user import User


class Role(models.TextChoices):
    VIEWER = "viewer", Message("Viewer")
    PREPARER = "preparer", Message("Preparer")
    SIGNER = "signer", Message("Authorized signer")


class FacilityProfile(models.Model):
    """The details that Form X prints. A facility has today's; each report keeps its own."""

    name = models.CharField(_("facility name"), max_length=120)
    owner = models.CharField(_("owner or operator"), max_length=120, blank=True)
    description = models.CharField(_("what the facility does"), max_length=300, blank=True)
    naics = models.CharField(
        _("NAICS code"),
        max_length=6,
        blank=True,
        validators=[RegexValidator(r"^[0-9]{6}$", _("A NAICS code has six digits."))],
    )
    sic = models.CharField(
        _("SIC code"),
        max_length=4,
        blank=True,
        validators=[RegexValidator(r"^[0-9]{4}$", _("A SIC code has four digits."))],
    )

    address = models.CharField(_("street address"), max_length=200, blank=True)
    city = models.CharField(_("city"), max_length=80, blank=True)
    zip_code = models.CharField(_("ZIP code"), max_length=10, blank=True)
    county = models.CharField(_("county"), max_length=80, blank=True)
    latitude = ExactField(_("latitude"), null=True, blank=True)
    longitude = ExactField(_("longitude"), null=True, blank=True)

    contact_name = models.CharField(_("contact person"), max_length=120, blank=True)
    contact_title = models.CharField(_("contact's title"), max_length=80, blank=True)
    contact_phone = models.CharField(_("phone"), max_length=40, blank=True)
    contact_extension = models.CharField(_("extension"), max_length=10, blank=True)
    contact_fax = models.CharField(_("fax"), max_length=40, blank=True)
    contact_email = models.EmailField(_("email"), blank=True)

    mailing_address = models.CharField(_("mailing address"), max_length=200, blank=True)
    mailing_city = models.CharField(_("mailing city"), max_length=80, blank=True)
    mailing_state = models.CharField(_("mailing state"), max_length=40, blank=True)
    mailing_zip_code = models.CharField(_("mailing ZIP code"), max_length=10, blank=True)

    hours_per_day = ExactField(_("hours a day"), null=True, blank=True)
    days_per_week = ExactField(_("days a week"), null=True, blank=True)
    weeks_per_year = ExactField(_("weeks a year"), null=True, blank=True)

    class Meta:
        abstract = True

    def profile(self) -> dict[str, object]:
        return {field.name: getattr(self, field.name) for field in FacilityProfile._meta.fields}


CURRENT = Q(merged_into=None, sold_on=None)
KEY: "models.BigIntegerField[int, int]" = models.BigIntegerField()


def survivor_key(facility: str = "facility") -> Coalesce:
    """In a query, the key of a related facility or of the one into which it was merged."""
    return Coalesce(f"{facility}__merged_into", facility, output_field=KEY)


def has_any(rows: "models.QuerySet[Any, Any]") -> Q:
    """The facilities that have one of these rows, or whose merged duplicate has."""
    own = Exists(rows.filter(facility=OuterRef("pk")))
    duplicates = Facility.objects.filter(own, merged_into__isnull=False).order_by()
    return Q(own) | Q(pk__in=duplicates.values("merged_into"))


class FacilityQuerySet(models.QuerySet["Facility"]):
    def current(self) -> Self:
        """Each farm once: neither a merged duplicate nor a former owner's."""
        return self.filter(CURRENT)

    def operating(self) -> Self:
        """Those that are current, and that staff have not recorded as closed."""
        return self.current().filter(closed_on=None)

    def filing_for(self, year_ends: date) -> Self:
        """Each farm once, under the owner whose report that year's is."""
        return self.filter(
            Q(files_from=None) | Q(files_from__lte=year_ends),
            Q(files_until=None) | Q(files_until__gt=year_ends),
            merged_into=None,
        )

    def with_duplicates(self, keys: "Collection[int] | models.QuerySet[Any, Any]") -> Self:
        """These facilities, and those that were merged into them."""
        every = Facility.objects.order_by().values("pk")
        # An OR of two subqueries would use no index on PostgreSQL.
        return self.filter(
            pk__in=every.filter(pk__in=keys).union(every.filter(merged_into__in=keys))
        )

    def merged_with(self, key: int) -> Self:
        """The `entries` of a facility of which only the key is at hand."""
        one = Facility.objects.filter(pk=key).order_by()
        survivor = Subquery(one.values(key=Coalesce("merged_into", "pk", output_field=KEY)))
        return self.filter(Q(pk=survivor) | Q(merged_into=survivor))

    def entries_of(self, user: User) -> Self:
        """Those whose records are this farm user's to see."""
        return self.with_duplicates(Membership.objects.filter(user=user).values("facility"))

    def visible_to(self, user: User) -> Self:
        return self.all() if user.is_district_staff else self._where(user, *Role)

    def editable_by(self, user: User) -> Self:
        return self._where(user, Role.PREPARER, Role.SIGNER)

    def signable_by(self, user: User) -> Self:
        return self._where(user, Role.SIGNER)

    def matching(self, words: str) -> Self:
        """Each word is part of the name, owner or city, or an ID of it or of its duplicate."""
        found = self
        for word in words.split():
            has_id = Q(district_id=word) | Q(place_id=word)
            duplicates = Facility.objects.filter(has_id, merged_into__isnull=False).order_by()
            found = found.filter(
                Q(name__icontains=word)
                | Q(owner__icontains=word)
                | Q(city__icontains=word)
                | has_id
                | Q(pk__in=duplicates.values("merged_into"))
            )
        return found

    def _where(self, user: User, *roles: Role) -> Self:
        if user.is_district_staff:  # Staff never edit or sign a farm's figures.
            return self.none()
        return self.filter(memberships__user=user, memberships__role__in=roles)


class Facility(FacilityProfile):
    """A farm under one owner. A sale gives the buyer a new one, so two owners share no record.

    A merged duplicate keeps its records, which cannot be changed, and points to its survivor.
    """

    district_id = models.CharField(
        _("facility ID"),
        max_length=20,
        blank=True,
        help_text="The air district's number for the facility.",
    )
    place_id = models.CharField(
        _("water board Place ID"),
        max_length=20,
        blank=True,
        help_text="The water board's number, which is not the district's facility ID.",
    )

    closed_on = models.DateField(null=True, editable=False, help_text="As staff recorded it.")
    sold_on = models.DateField(null=True, editable=False, help_text="The buyer's first day.")
    bought_on = models.DateField(null=True, editable=False)
    # A year's report is filed by one owner: the one in whose span the year's last day falls.
    files_from = models.DateField(null=True, editable=False)
    files_until = models.DateField(null=True, editable=False, help_text="The buyer's `files_from`.")
    bought_from = models.ForeignKey(
        "self", models.PROTECT, null=True, editable=False, related_name="buyers"
    )
    merged_into = models.ForeignKey(
        "self", models.PROTECT, null=True, editable=False, related_name="duplicates"
    )

    objects = FacilityQuerySet.as_manager()

    _entry_keys: list[int] | None = None

    class Meta:
        ordering = ["name", "pk"]
        verbose_name_plural = "facilities"
        indexes = [
            models.Index(fields=["name", "id"], name="facility_by_name"),
            models.Index(fields=["district_id"], name="facility_by_district_id"),
            models.Index(fields=["place_id"], name="facility_by_place_id"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["district_id"],
                condition=~Q(district_id="") & CURRENT,
                name="one_facility_per_district_id",
                violation_error_message="Another facility has this facility ID.",
            ),
            models.UniqueConstraint(
                fields=["place_id"],
                condition=~Q(place_id="") & CURRENT,
                name="one_facility_per_place_id",
                violation_error_message="Another facility has this Place ID.",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.name} ({self.district_id})" if self.district_id else self.name

    def get_absolute_url(self) -> str:
        return reverse("emissions:facility", args=[self.pk])

    @property
    def is_current(self) -> bool:
        return not (self.merged_into_id or self.sold_on)

    @property
    def mark(self) -> str:
        """What tells it, in a list, from a farm that goes on under this owner."""
        if self.merged_into_id:
            return gettext("merged")
        if self.sold_on:
            return gettext("sale undone") if self.is_void else gettext("former owner")
        return gettext("closed") if self.closed_on else ""

    @property
    def survivor(self) -> "Facility":
        """Itself, unless it was merged into another."""
        return self.merged_into or self

    @property
    def survivor_id(self) -> int:
        return self.merged_into_id or self.pk

    def entries(self) -> FacilityQuerySet:
        """Every facility that holds records of this farm and owner."""
        return Facility.objects.filter(Q(pk=self.survivor_id) | Q(merged_into=self.survivor_id))

    @property
    def entry_keys(self) -> "list[int] | FacilityQuerySet":
        """For `facility__in`: the keys that `open_to` has read, or else a subquery."""
        return self._entry_keys or self.entries()

    def open_to(self, user: User) -> Role | None:
        """Like `role_of`, for one page. It reads the `entry_keys` too, which the page will need."""
        own = Membership.objects.filter(facility=self.survivor_id, user=user.pk)
        if not (rows := list(own.values_list("role", "facility__duplicates"))):
            return None
        self._entry_keys = [self.survivor_id, *(key for _, key in rows if key)]
        return Role(rows[0][0])

    @property
    def is_void(self) -> bool:
        """It was made for a buyer, and the sale was undone. Its log keeps it from being deleted."""
        return self.sold_on is not None and self.sold_on == self.bought_on

    def files_for(self, year_ends: date) -> bool:
        """Whether the report of the year that ends then is this owner's."""
        return (self.files_from or date.min) <= year_ends < (self.files_until or date.max)

    def signers(self) -> models.QuerySet[User]:
        return User.objects.filter(
            is_active=True, memberships__facility=self.survivor_id, memberships__role=Role.SIGNER
        )

    def role_of(self, user: User) -> Role | None:
        """None for district staff, who may look but have no part in a farm's filing."""
        if user.is_district_staff:
            return None
        own = Membership.objects.filter(facility=self.survivor_id, user=user)
        role = own.values_list("role", flat=True).first()
        return Role(role) if role else None


class Membership(models.Model):
    facility = models.ForeignKey(Facility, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=20, choices=Role)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["facility", "user"], name="one_role_per_facility")
        ]

    def __str__(self) -> str:
        return f"{self.user}, {self.get_role_display().lower()} of {self.facility}"
