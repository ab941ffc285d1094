"""Every way in which an inventory is made, changed, finalized or deleted."""

from collections.abc import Callable
from dataclasses import replace

from django.db import IntegrityError, transaction
from django.utils import timezone

from aer.core.errors import Refused
from aer.locks import lock_row
from facilities.models import Duty, LogEntry, User
from inventory.core.inputs import InventoryData
from inventory.core.study import study_format
from inventory.models import Inventory
from inventory.reported import full_study

# What to compare with: a finalized inventory, the key of a published one, or "" for nothing.
Earlier = Inventory | str
FROZEN = "This inventory is finalized, so it cannot be changed. Copy it to a new draft instead."


class ChangedSinceSeen(Refused):
    """The inventory has changed since the page was shown."""

    def __init__(self, revision: int) -> None:
        super().__init__(
            "This inventory was changed after you opened this page, so nothing was done. "
            "Look at it in another tab, then send this again if it is still right."
        )
        self.revision = revision


@transaction.atomic
def create_inventory(data: InventoryData, earlier: Earlier, user: User) -> Inventory:
    user.require(Duty.REVIEW)
    inventory = Inventory()
    _compare(inventory, earlier)
    _save(inventory, data)
    _log(user, "Started", inventory)
    return inventory


@transaction.atomic
def change_inventory(
    inventory: Inventory,
    user: User,
    what: str,
    change: Callable[[InventoryData], InventoryData],
    *,
    seen: int | None = None,
    earlier: Earlier | None = None,
) -> None:
    """`change` is applied to the inputs as they stand under the lock.

    `seen` is the revision that a form showed, for changes that would overwrite what it showed.
    """
    user.require(Duty.REVIEW)
    current = _locked_draft(inventory)
    data, compared_with = change(current.data), (current.earlier_id, current.earlier_published)
    if earlier is not None:
        _compare(current, earlier)
    if data == current.data and compared_with == (current.earlier_id, current.earlier_published):
        return  # A second click, or nothing was changed.
    if seen is not None and seen != current.revision:
        raise ChangedSinceSeen(current.revision)
    current.revision += 1
    _save(current, data)
    _log(user, what, current)


def finalize_inventory(inventory: Inventory, user: User, seen: int) -> None:
    """Freeze the inputs, factors, results and comparisons."""
    user.require(Duty.REVIEW)
    # Reading every report can take a while, so it is done before the lock is taken.
    study = replace(full_study(inventory), finalized_on=timezone.localdate())
    if not study.categories:
        raise Refused("Enter some head counts before you finalize this inventory.")
    with transaction.atomic():
        current = _locked(inventory)
        if not seen == inventory.revision == current.revision:
            raise ChangedSinceSeen(current.revision)
        if current.is_final:
            return
        current.inputs = study.data.as_file()
        current.frozen = study_format().dump_json(study).decode()
        current.finalized_at, current.finalized_by = timezone.now(), user
        current.save()
        _log(user, "Finalized", current)


@transaction.atomic
def delete_inventory(inventory: Inventory, user: User) -> None:
    user.require(Duty.REVIEW)
    current = _locked_draft(inventory)
    _log(user, "Deleted", current)
    current.delete()


def _locked(inventory: Inventory) -> Inventory:
    try:
        return lock_row(Inventory.objects.all(), pk=inventory.pk)
    except Inventory.DoesNotExist:
        raise Refused("This inventory has been deleted.") from None


def _locked_draft(inventory: Inventory) -> Inventory:
    if (current := _locked(inventory)).is_final:
        raise Refused(FROZEN)
    return current


def _compare(inventory: Inventory, earlier: Earlier) -> None:
    inventory.earlier = earlier if isinstance(earlier, Inventory) else None
    inventory.earlier_published = earlier if isinstance(earlier, str) else ""


def _save(inventory: Inventory, data: InventoryData) -> None:
    inventory.name, inventory.year = data.title, data.year
    inventory.inputs = data.as_file()
    inventory.edited_at = timezone.now()
    try:
        with transaction.atomic():
            inventory.save()
    except IntegrityError:
        raise Refused(f"{data.year} already has an inventory of this name.") from None


def _log(user: User, what: str, inventory: Inventory) -> None:
    text = f"{what} the inventory “{inventory}” ({inventory.year})"
    LogEntry.objects.create(user=user, text=text, internal=True)
