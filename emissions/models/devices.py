from collections.abc import Collection
from typing import Self

from django.db import models
from django.urls import reverse
from django.utils import timezone

from emissions.core.devices import Device
from facilities.models import Facility, User


class DeviceSheet(models.Model):
    """A sheet of permitted devices. It is only a preview until it is loaded."""

    name = models.CharField(max_length=200)
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    uploaded_at = models.DateTimeField(default=timezone.now)
    notes = models.JSONField(default=list, help_text="What the reader left out or assumed.")
    loaded_at = models.DateTimeField(null=True)
    undone_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("enrolling:device_sheet", args=[self.pk])


class DeviceListQuerySet(models.QuerySet["DeviceList"]):
    def ever_loaded(self) -> Self:
        return self.exclude(sheet__loaded_at=None)

    def in_force(self, facilities: Collection[int]) -> dict[int, list[Device]]:
        """For each facility, its list in the latest sheet that names it and was not undone."""
        lists = self.ever_loaded().filter(facility__in=facilities, sheet__undone_at=None)
        return {each.facility_id: each.devices for each in lists.order_by("sheet__loaded_at")}


class DeviceList(models.Model):
    """All of one facility's permitted devices, as one sheet gives them."""

    sheet = models.ForeignKey(DeviceSheet, models.CASCADE, related_name="lists")
    facility = models.ForeignKey(Facility, models.CASCADE, related_name="device_lists")
    document = models.JSONField()

    objects = DeviceListQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["sheet", "facility"], name="one_device_list_each")
        ]

    def __str__(self) -> str:
        return f"The devices of facility {self.facility_id} in sheet {self.sheet_id}"

    @property
    def devices(self) -> list[Device]:
        return [Device.model_validate(device) for device in self.document]
