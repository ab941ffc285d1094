"""EPA's codes for what a report holds."""

import re

from aer.core.assets import read_fixture
from aer.core.documents import Citation, Document, Exact
from emissions.core.calculation import Emission
from emissions.core.pollutants import PollutantKey
from emissions.core.release_points import ReleaseKind
from emissions.core.terms import ThroughputType
from emissions.core.units import Unit
from facilities.counties import county_codes, county_name


class Counties(Document):
    citation: Citation
    state: str
    fips: dict[str, str] = {name.lower(): code for name, code in county_codes().items()}

    def code_of(self, county: str) -> str | None:
        return self.fips.get(county_name(county).lower())


class Rules(Document):
    """A pair is the least and the most."""

    citation: Citation
    release_points: dict[ReleaseKind, str]
    capacity_units: dict[str, tuple[str, ...]]
    capacity_needed_by_unit_types: tuple[str, ...]
    capacity: tuple[Exact, Exact]
    coordinate_tolerance: Exact
    operating_details: dict[str, tuple[Exact, Exact]]
    retired_sccs: dict[str, int]
    longest: dict[str, int]

    def capacity_unit_of(self, typed: str) -> str | None:
        spelled = re.sub(r"[\s.]", "", typed.lower())
        return next((code for code, names in self.capacity_units.items() if spelled in names), None)


class EpaCodes(Document):
    citation: Citation
    annual: str
    routine: str
    upset: str
    pollutants: dict[PollutantKey, str]
    pm10: str
    pm25: str
    units: dict[Unit, str]
    throughput_types: dict[ThroughputType, str]
    materials: dict[str, str]
    statuses: dict[str, str]
    unit_types: dict[str, str]
    unclassified_unit: str
    methods: dict[str, tuple[str, str]]
    counties: Counties

    def method_of(self, emission: Emission) -> str:
        origin = emission.entry.source if emission.entry and emission.has_own_factor else None
        codes = self.methods.get(origin or emission.origin, self.methods["other"])
        return codes[bool(emission.control)]


EPA = EpaCodes.checked(read_fixture("cers.yaml"))
RULES = Rules.checked(read_fixture("cers-rules.yaml"))
