"""EPA's codes for what a report holds."""

from aer.core.assets import read_fixture
from aer.core.documents import Citation, Document
from emissions.core.calculation import Emission
from emissions.core.pollutants import PollutantKey
from emissions.core.terms import ThroughputType
from emissions.core.units import Unit
from facilities.counties import county_name


class Counties(Document):
    citation: Citation
    state: str
    fips: dict[str, str]

    def code_of(self, county: str) -> str | None:
        return self.fips.get(county_name(county).lower())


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
