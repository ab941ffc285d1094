"""The facilities that a new one may really be, by the matching that herd files get."""

from collections.abc import Mapping
from typing import Any

from facilities.models import Facility
from herds.core import Farm
from herds.staging import directory_of


def likely_duplicates(details: Mapping[str, Any], *, but: int | None = None) -> list[Facility]:
    """Best first. `details` has any of a facility's fields, and `but` is its own key, if any."""
    directory = directory_of(Facility.objects.current().exclude(pk=but or 0))
    holders = (directory.holder(id, details.get(id) or "") for id in ("district_id", "place_id"))
    keys = [known.pk for known in holders if known]
    farm = Farm(name=details.get("name") or "", address=details.get("address") or "")
    keys += directory.lookalikes(farm)
    found = Facility.objects.in_bulk(keys)
    return [found[key] for key in dict.fromkeys(keys)]
