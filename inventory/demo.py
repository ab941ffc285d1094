"""The demo's inventory, from the counts behind the district's published one."""

from facilities.models import User
from inventory.changes import create_inventory
from inventory.core.inputs import InventoryData
from inventory.core.method import published_inventories, usual_earlier_key
from inventory.models import Inventory


def create_2023_inventory(user: User) -> Inventory:
    """A draft, so that a visitor can try every page. Calling this again changes nothing."""
    data = InventoryData.checked({"format": 1, "year": 2023, "categories": {}})
    if existing := Inventory.objects.filter(year=data.year, name=data.title).first():
        return existing
    for livestock, count in published_inventories()["published-2023"].counts.items():
        source = count.citation.source
        data = data.with_counts(livestock, source, counties={count.county: count.head})
    return create_inventory(data, usual_earlier_key(), user)
