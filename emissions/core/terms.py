"""The closed lists that a report chooses from."""

from aer.core.terms import Term


class Category(Term):
    EXTERNAL_COMBUSTION = "external_combustion", "External combustion (boilers, heaters)"
    INTERNAL_COMBUSTION = "internal_combustion", "Internal combustion (engines)"
    SPRAY_COATING = "spray_coating", "Spray coating"
    OTHER_ORGANICS = "other_organics", "Other use of organics"
    STORAGE_TANK = "storage_tank", "Storage tank"
    FUGITIVE = "fugitive", "Fugitive components"
    OTHER = "other", "Other process equipment (livestock)"


EQUIPMENT_TYPES = {
    Category.EXTERNAL_COMBUSTION: (
        "Boiler",
        "Heater",
        "Dryer",
        "Oven",
        "Furnace",
        "Afterburner",
        "Flare",
        "Kiln",
        "Incinerator",
    ),
    Category.INTERNAL_COMBUSTION: (
        "Stationary engine",
        "Portable engine",
        "Turbine",
        "Micro turbine",
    ),
    Category.SPRAY_COATING: ("Spray booth", "Open spraying"),
    Category.OTHER_ORGANICS: ("Solvent cleaning", "Other coating or solvent use"),
    Category.STORAGE_TANK: (
        "Aboveground tank",
        "Underground tank",
        "Small tank",
        "Fuel dispensing",
    ),
    Category.FUGITIVE: ("Valves, pumps and connectors",),
    Category.OTHER: ("Livestock", "Other equipment"),
}


class AnimalClass(Term):
    MILKING_COWS = "milking_cows", "Milking cows"
    DRY_COWS = "dry_cows", "Dry cows"
    HEIFERS = "heifers", "Heifers"
    CALVES = "calves", "Calves"
    LAYERS = "layers", "Layers"
    BROILERS = "broilers", "Broilers"
    SWINE = "swine", "Swine"

    @property
    def kind(self) -> "AnimalKind":
        if self in (AnimalClass.LAYERS, AnimalClass.BROILERS):
            return AnimalKind.BIRDS
        return AnimalKind.SWINE if self is AnimalClass.SWINE else AnimalKind.CATTLE


class AnimalKind(Term):
    """Each kind has its own answer about manure."""

    CATTLE = "cattle", "Cattle"
    BIRDS = "birds", "Birds"
    SWINE = "swine", "Swine"

    @property
    def manure(self) -> str:
        return "bird manure" if self is AnimalKind.BIRDS else f"{self} manure"


class Fuel(Term):
    NATURAL_GAS = "natural_gas", "Natural gas"
    DIESEL = "diesel", "Diesel"
    PROPANE = "propane", "Propane"
    GASOLINE = "gasoline", "Gasoline"
    OTHER = "other", "Another fuel"


class DataSource(Term):
    SOURCE_TEST = "source_test", "Source test"
    MANUFACTURER = "manufacturer", "Manufacturer's data"
    AP42 = "ap42", "EPA AP-42"
    MATERIAL_BALANCE = "material_balance", "Material balance"
    PERMIT = "permit", "Permit"
    OTHER = "other", "Other"


class ThroughputType(Term):
    EXISTING = "existing", "Existing (a herd)"
    INPUT = "input", "Input (feed, fuel)"
    OUTPUT = "output", "Output (a product)"


class SourceStatus(Term):
    NORMAL = "normal", "Normal operation"
    NOT_OPERATED = "not_operated", "Not operated"
    SHUT_DOWN = "shut_down", "Shut down"


class FacilityStatus(Term):
    OPERATING = "operating", "Operating"
    SHUT_DOWN = "shut_down", "Shut down"
    SOLD = "sold", "Sold"
    RENAMED = "renamed", "Renamed"


CLOSED = (FacilityStatus.SHUT_DOWN, FacilityStatus.SOLD)
