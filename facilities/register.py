"""The district's list of facilities."""

from collections.abc import Callable, Mapping
from typing import Any

from django.db import IntegrityError, transaction

from aer.core.errors import Refused
from aer.core.messages import Message, joined
from aer.locks import lock_row
from facilities.counties import county_name
from facilities.models import Duty, Facility, LogEntry, User

ID_TAKEN = "Another facility has just been given one of these IDs."

# The facilities that one with these details may really be. The matching belongs to `herds`, which
# is above this app and supplies it.
find_duplicates: Callable[[Mapping[str, Any]], list[Facility]]


def add_facility(details: Mapping[str, Any], *, by: User) -> Facility:
    by.require(Duty.KEEP_REGISTER)
    try:
        with transaction.atomic():
            facility = Facility.objects.create(**_respelled(details))
            LogEntry.objects.create(user=by, facility=facility, text=Message("Added the facility."))
    except IntegrityError:
        raise Refused(ID_TAKEN) from None
    return facility


def change_facility(pk: int, details: Mapping[str, Any], *, by: User) -> None:
    """Reports keep their own copy of the details, so none of them changes."""
    by.require(Duty.KEEP_REGISTER)
    details = _respelled(details)
    try:
        with transaction.atomic():
            facility = lock_row(Facility.objects.all(), pk=pk)
            changes = [
                _describe(name, getattr(facility, name), value)
                for name, value in details.items()
                if value != getattr(facility, name)
            ]
            if changes:
                Facility.objects.filter(pk=pk).update(**details)
                text = Message("Changed {changes}.", changes=joined("; ", changes))
                LogEntry.objects.create(user=by, facility=facility, text=text)
    except IntegrityError:
        raise Refused(ID_TAKEN) from None


def _respelled(details: Mapping[str, Any]) -> Mapping[str, Any]:
    return {**details, "county": county_name(details["county"])} if "county" in details else details


def _describe(name: str, *values: object) -> str:
    old, new = (Message("blank") if value in (None, "") else f"“{value}”" for value in values)
    label = getattr(Facility._meta.get_field(name), "verbose_name", name)
    return Message("{label} from {old} to {new}", label=Message(str(label)), old=old, new=new)
