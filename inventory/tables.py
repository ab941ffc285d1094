from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html
from django.utils.http import urlencode

from aer.core.decimals import total
from aer.tables import BaseTable, NumberColumn
from inventory.models import Inventory


class InventoryTable(BaseTable):
    title = "Inventories"

    name = tables.Column(linkify=True)
    year = tables.Column()
    finalized_at = tables.Column("Status", empty_values=())
    edited_at = tables.DateTimeColumn(format="M j, Y")

    class Meta:
        empty_text = "There is no inventory yet. Start one, then give it head counts."

    def render_finalized_at(self, record: Inventory) -> str:
        tone = "good" if record.is_final else "plain"
        return format_html(
            '<span class="tag tag-{}">{}</span>', tone, self.value_finalized_at(record)
        )

    def value_finalized_at(self, record: Inventory) -> str:
        return "Finalized" if record.is_final else "Draft"


class FarmTable(BaseTable):
    title = "Facilities"

    name = tables.Column("Facility")
    id = tables.Column("ID")
    county = tables.Column()
    category = tables.Column()
    head = NumberColumn()
    left_out = tables.Column("Left out because", default="")
    key = tables.Column("Change", orderable=False, exclude_from_export=True)

    class Meta:
        empty_text = "No facility matches."

    def __init__(self, inventory: Inventory, search: str) -> None:
        self.inventory = inventory
        rows = [
            {
                "name": farm.name,
                "id": farm.id,
                "county": farm.county,
                "category": livestock.label,
                "head": total(farm.head.values()),
                "left_out": farm.left_out,
                "key": farm.keys[0],
            }
            for livestock, farm in inventory.data.farms
            if search.casefold() in f"{farm} {farm.district_id} {farm.county}".casefold()
        ]
        super().__init__(rows, exclude=["key"] if inventory.is_final else [])

    def render_key(self, record: dict[str, Any]) -> str:
        return format_html(
            '<a href="{}?{}">{}<span class="visually-hidden"> {}</span></a>',
            reverse("inventory:leave_out", args=[self.inventory.pk]),
            urlencode({"farm": record["key"]}),
            "Put back" if record["left_out"] else "Leave out",
            record["name"] or record["id"],
        )
