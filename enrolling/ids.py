"""Giving facility IDs from a sequence."""

from django.db import IntegrityError, transaction
from django.utils import timezone

from aer.core.errors import Refused
from aer.core.messages import Message
from aer.locks import lock, lock_row
from enrolling.core.sequence import free_ids, next_id
from enrolling.models import IdBatch
from facilities.models import Duty, Facility, LogEntry, User
from facilities.models.facility import FacilityQuerySet
from facilities.register import ID_TAKEN
from forms_reports.models import Submission

LONGEST_ID = 20


def without_id() -> FacilityQuerySet:
    return Facility.objects.current().filter(district_id="")


def suggested_id() -> str:
    return next_id(_taken())


@transaction.atomic
def give_ids(first: str, *, by: User) -> IdBatch:
    """In the order of the facilities' names, passing over IDs that are taken."""
    by.require(Duty.KEEP_REGISTER)
    facilities = list(without_id().filter(pk__in=lock(without_id())))
    if not facilities:
        raise Refused("Every facility has an ID.")
    for facility, free in zip(facilities, free_ids(first, _taken()), strict=False):
        facility.district_id = free
    if len(facilities[-1].district_id) > LONGEST_ID:
        raise Refused(f"The last ID would be longer than {LONGEST_ID} characters.")
    try:
        with transaction.atomic():
            Facility.objects.bulk_update(facilities, ["district_id"], batch_size=200)
    except IntegrityError:
        raise Refused(ID_TAKEN) from None
    LogEntry.objects.bulk_create(
        LogEntry(
            user=by,
            facility=each,
            text=Message("Gave the facility the ID {id}.", id=each.district_id),
        )
        for each in facilities
    )
    given = [[facility.pk, facility.district_id] for facility in facilities]
    return IdBatch.objects.create(given_by=by, given=given)


@transaction.atomic
def take_ids_back(batch: IdBatch, *, by: User) -> int:
    """Returns how many. An ID stays if it has since been changed, sold on or signed under."""
    by.require(Duty.KEEP_REGISTER)
    given = dict(batch.given)
    lock(facilities := Facility.objects.filter(pk__in=given))
    batch = lock_row(IdBatch.objects.all(), pk=batch.pk)
    if batch.undone_at:
        raise Refused("These IDs have already been taken back.")
    signed = Submission.objects.filter(signed_at__gte=batch.given_at).values("report__facility")
    now = facilities.current().exclude(pk__in=signed).values_list("pk", "district_id")
    keys = [key for key, district_id in now if district_id == given[key]]
    Facility.objects.filter(pk__in=keys).update(district_id="")
    LogEntry.objects.bulk_create(
        LogEntry(
            user=by, facility_id=key, text=Message("Took back the facility ID {id}.", id=given[key])
        )
        for key in keys
    )
    batch.undone_at = timezone.now()
    batch.save(update_fields=["undone_at"])
    return len(keys)


def _taken() -> list[str]:
    """A merged duplicate's ID is still on its records, so it is never given again."""
    return list(Facility.objects.exclude(district_id="").values_list("district_id", flat=True))
