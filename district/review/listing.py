"""What keeps the season's lists quick in a large district."""

from typing import Any

from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce
from django_tables2.data import TableQuerysetData

from facilities.models import Facility
from facilities.models.facility import KEY


def facilities_with_id(text: str) -> list[int]:
    """Naming the blank IDs lets the database use its indexes, which leave them out."""
    either = (Q(district_id=text) & ~Q(district_id="")) | (Q(place_id=text) & ~Q(place_id=""))
    farms = (
        Facility.objects.filter(either)
        .order_by()
        .values(key=Coalesce("merged_into", "pk", output_field=KEY))
    )
    return list(Facility.objects.with_duplicates(farms).order_by().values_list("pk", flat=True))


class CountedRows(TableQuerysetData):
    """A table's rows, which the database need not count if their number is known."""

    def __init__(self, rows: QuerySet[Any], count: int | None) -> None:
        super().__init__(rows)
        self._length = count
