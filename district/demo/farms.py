"""Sixty-five invented farms, and what each has in a given year."""

from dataclasses import dataclass
from decimal import Decimal
from random import Random
from typing import Any

from aer.core.decimals import ZERO
from emissions.core.editions import Edition
from emissions.core.herd import FEED, Herd, with_herd
from emissions.core.report import ReportData, SourceData, numbered
from emissions.core.terms import Fuel
from emissions.models import StoredFile
from emissions.writing import facility_data
from facilities.models import Facility
from herds.core.records import HerdClass

FARM_COUNT = 65
TREES = ("Alder", "Cedar", "Juniper", "Laurel", "Oak", "Poplar", "Sycamore", "Willow")
PLACES = ("Bend", "Creek", "Flat", "Grove", "Hill", "Mesa", "Springs", "Valley")
COUNTIES = (
    "Riverside",
    "San Bernardino",
    "Riverside",
    "San Bernardino",
    "Riverside",
    "Los Angeles",
)
DISPOSALS: tuple[dict[str, int], ...] = (
    {"land_application": 100},
    {"out_of_basin": 100},
    {"land_application": 60, "out_of_basin": 40},
    {"composting_open": 100},
    {"none": 100},
    {"land_application": 50, "composting_enclosed": 30, "digester": 20},
    {"land_application": 100},
)
# What the facility is called and does, and its SIC and NAICS codes.
KINDS = {
    "dairy": ("Dairy", "Dairy farm", "0241", "112120"),
    "layers": ("Egg Ranch", "Egg ranch", "", "112310"),
    "swine": ("Swine Farm", "Swine farm", "", "112210"),
}
STACK = {"kind": "rain_cap", "height_ft": 12, "diameter_ft": "0.5", "flow_acfm": 600}
# What EPA asks about each kind of equipment.
FOR_EPA: dict[str, dict[str, Any]] = {
    "engine_diesel": {
        "capacity": 150,
        "capacity_unit": "hp",
        "release_point": STACK | {"temperature_f": 850},
    },
    "boiler_natural_gas": {
        "capacity": "1.5",
        "capacity_unit": "mmBtu/hr",
        "release_point": STACK | {"temperature_f": 300},
    },
    "tank_gasoline": {"release_point": {"kind": "fugitive"}},
}
SOURCE_TEST = b"Example source test\r\n\r\nThis file and its result are invented for the demo.\r\n"


@dataclass(frozen=True)
class Farm:
    """Everything follows from `number`, so every demo has the same farms."""

    number: int

    @property
    def kind(self) -> str:
        return {5: "layers", 12: "swine"}.get(self.number % 13, "dairy")

    @property
    def has_equipment(self) -> bool:
        return self.kind == "dairy" and self.number % 4 == 3

    @property
    def has_own_factor(self) -> bool:
        return self.kind == "dairy" and self.number % 9 == 7

    @property
    def tells_epa_enough(self) -> bool:
        """A few do not, so that staff have rejections to mend."""
        return self.number % 16 not in (10, 11)

    def facility(self) -> Facility:
        word, description, sic, naics = KINDS[self.kind]
        tree, place = divmod(self.number - 2, len(PLACES))
        spot = "" if self.number == 1 else f" {TREES[tree]} {PLACES[place]}"
        return Facility(
            name=f"Example{spot} {word}",
            district_id=str(999000 + self.number),
            place_id=str(998000 + self.number),
            owner=f"Example{spot} Holdings",
            description=description,
            sic=sic,
            naics=naics,
            address=f"{self.number * 100} Example Road",
            city="Exampleton",
            zip_code="92500",
            county=COUNTIES[(self.number - 1) % len(COUNTIES)],
            latitude=34 + Decimal(tree) / 100 if self.tells_epa_enough else None,
            longitude=-117 - Decimal(place) / 100 if self.tells_epa_enough else None,
            contact_name=f"Example Contact {self.number}",
            contact_phone=f"951-555-01{self.number:02}",
            contact_email=f"contact{self.number}@example.com",
            mailing_address=f"PO Box {self.number}",
            mailing_city="Exampleton",
            mailing_state="CA",
            mailing_zip_code="92500",
            hours_per_day=Decimal(24),
            days_per_week=Decimal(7),
            weeks_per_year=Decimal(52),
        )

    def counts(self, year: str) -> dict[str, Decimal]:
        """The herd, by the worksheet's lines. It drifts a little from year to year."""
        size = Random(self.number).uniform(0.4, 2.6) ** 1.4 if self.number > 1 else 1
        drift = Random(f"{self.number} {year}")
        usual = {
            "dairy": {"milking_cows": 900, "dry_cows": 150, "heifers": 200, "calves": 300},
            "layers": {"layers": 250_000, FEED: 9_500},
            "swine": {"swine": 1_200},
        }[self.kind]
        return {
            line: Decimal(round(head * size * drift.uniform(0.95, 1.05)))
            for line, head in usual.items()
        }

    def board_head(self, year: str) -> dict[HerdClass, Decimal]:
        """The water board has dairies only, and for a few a larger herd than they report."""
        head = {HerdClass(line): count for line, count in self.counts(year).items()}
        extra = Decimal(240) if self.number % 11 == 0 else ZERO
        return head | {HerdClass.MILKING_COWS: head[HerdClass.MILKING_COWS] + extra}

    def report(
        self, facility: Facility, year: str, edition: Edition, *, with_files: bool
    ) -> ReportData:
        data = ReportData.checked(
            {
                "format": 1,
                "year": year,
                "facility": facility_data(facility),
                "sources": [],
                "fuels": [Fuel.DIESEL, Fuel.NATURAL_GAS] if self.has_equipment else [],
            }
        )
        shares = DISPOSALS[(self.number - 1) % len(DISPOSALS)]
        herd = Herd(
            self.counts(year),
            flushed=self.number % 5 == 4,
            disposal={practice: Decimal(share) for practice, share in shares.items()},
            bmp=self.number % 3 == 0,
        )
        data = with_herd(data, herd, edition)
        if self.has_own_factor:
            data = with_pollutant(data, _tested_factor(bool(herd.flushed), with_files))
        if self.has_equipment:
            data = data.but(sources=numbered((*data.sources, *self._equipment(year))))
        return data

    def _equipment(self, year: str) -> list[SourceData]:
        use = Random(f"{self.number} {year}").uniform(0.95, 1.05)
        machines = (
            (
                "Well pump",
                "Stationary engine",
                True,
                "engine_diesel",
                9_000 + 150 * self.number,
                "gal",
            ),
            ("Parlor water heater", "Heater", False, "boiler_natural_gas", 30_000, "therm"),
            ("Fuel tank", "Aboveground tank", False, "tank_gasoline", 6_000, "gal"),
        )
        return [
            SourceData.checked(
                {
                    "name": name,
                    "equipment_type": equipment,
                    "permitted": permitted,
                    **(FOR_EPA[code] if self.tells_epa_enough else {}),
                    "processes": [
                        {
                            "number": 1,
                            "activity": code,
                            "throughput": round(amount * use),
                            "unit": unit,
                        }
                    ],
                }
            )
            for name, equipment, permitted, code, amount, unit in machines
        ]


def with_pollutant(data: ReportData, entry: dict[str, Any]) -> ReportData:
    """The report with a row of the farm's own on the first process of its last source."""
    document = data.plain()
    document["sources"][-1]["processes"][0]["pollutants"].append(entry)
    return ReportData.checked(document)


def _tested_factor(flushed: bool, with_file: bool) -> dict[str, Any]:
    sha256 = StoredFile.keep(SOURCE_TEST).sha256
    file = {"name": "example source test.txt", "sha256": sha256, "size": len(SOURCE_TEST)}
    return {
        "pollutant": "VOC",
        "factor": "5.1" if flushed else "9.4",
        "source": "source_test",
        "comment": "From an invented source test.",
        "attachments": [file] if with_file else [],
    }
