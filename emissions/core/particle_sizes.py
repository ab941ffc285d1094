"""How much of an activity's total PM is PM10 and PM2.5, which is all that EPA takes."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from aer.core.assets import read_fixture
from aer.core.documents import Citation, Document, Share
from emissions.core.editions import Activity
from emissions.core.terms import AnimalKind


@dataclass(frozen=True)
class ParticleSizes:
    """Both are shares of total PM. Those that staff entered have no `citation` here."""

    pm10: Decimal | None = None
    pm25: Decimal | None = None
    citation: Citation | None = None


class _Shipped(Document):
    pm10_of_pm: Share
    pm25_of_pm10: Share
    citation: Citation


def particle_sizes(activity: Activity | None) -> ParticleSizes:
    """Staff's shares are never mixed with shipped ones, which could put PM2.5 above PM10."""
    if activity is None:
        return ParticleSizes()
    entered = ParticleSizes(activity.pm10_share, activity.pm25_share)
    kinds = {animals.kind for animals in activity.animal_classes if not animals.is_added}
    if entered == ParticleSizes() and activity.counts_animals and len(kinds) == 1:
        return shipped_sizes().get(kinds.pop(), entered)
    return entered


@cache
def shipped_sizes() -> dict[AnimalKind, ParticleSizes]:
    entries = {
        AnimalKind(kind): _Shipped.checked(entry)
        for kind, entry in read_fixture("particle-sizes.yaml").items()
    }
    return {
        kind: ParticleSizes(each.pm10_of_pm, each.pm10_of_pm * each.pm25_of_pm10, each.citation)
        for kind, each in entries.items()
    }
