"""The lists that a report chooses from."""

from aer.core.messages import Message
from aer.core.terms import OpenTerm, Term


class Category(Term):
    EXTERNAL_COMBUSTION = "external_combustion", "External combustion (boilers, heaters)"
    INTERNAL_COMBUSTION = "internal_combustion", "Internal combustion (engines)"
    SPRAY_COATING = "spray_coating", "Spray coating"
    OTHER_ORGANICS = "other_organics", "Other use of organics"
    STORAGE_TANK = "storage_tank", "Storage tank"
    FUGITIVE = "fugitive", "Fugitive components"
    OTHER = "other", "Other process equipment (livestock)"


EQUIPMENT_TYPES: dict[Category, tuple[str, ...]] = {
    Category.EXTERNAL_COMBUSTION: (
        Message("Boiler"),
        Message("Heater"),
        Message("Dryer"),
        Message("Oven"),
        Message("Furnace"),
        Message("Afterburner"),
        Message("Flare"),
        Message("Kiln"),
        Message("Incinerator"),
    ),
    Category.INTERNAL_COMBUSTION: (
        Message("Stationary engine"),
        Message("Portable engine"),
        Message("Turbine"),
        Message("Micro turbine"),
    ),
    Category.SPRAY_COATING: (Message("Spray booth"), Message("Open spraying")),
    Category.OTHER_ORGANICS: (Message("Solvent cleaning"), Message("Other coating or solvent use")),
    Category.STORAGE_TANK: (
        Message("Aboveground tank"),
        Message("Underground tank"),
        Message("Small tank"),
        Message("Fuel dispensing"),
    ),
    Category.FUGITIVE: (Message("Valves, pumps and connectors"),),
    Category.OTHER: (Message("Livestock"), Message("Other equipment")),
}


class AnimalClass(OpenTerm):
    """The classes of every edition. Any other is an edition's `AddedClass`."""

    MILKING_COWS = "milking_cows", "Milking cows"
    DRY_COWS = "dry_cows", "Dry cows"
    HEIFERS = "heifers", "Heifers"
    CALVES = "calves", "Calves"
    LAYERS = "layers", "Layers"
    BROILERS = "broilers", "Broilers"
    SWINE = "swine", "Swine"

    @property
    def kind(self) -> "AnimalKind":
        if self.is_added:
            return AnimalKind(self.value)
        if self in (AnimalClass.LAYERS, AnimalClass.BROILERS):
            return AnimalKind.BIRDS
        return AnimalKind.SWINE if self is AnimalClass.SWINE else AnimalKind.CATTLE


class AnimalKind(OpenTerm):
    """Each kind has its own answer about manure. An added class is a kind by itself."""

    CATTLE = "cattle", "Cattle"
    BIRDS = "birds", "Birds"
    SWINE = "swine", "Swine"

    @property
    def manure(self) -> str:
        if self.is_added:
            return Message("manure from {animals}", animals=self.label.lower())
        if self is AnimalKind.BIRDS:
            return Message("bird manure")
        return Message("cattle manure") if self is AnimalKind.CATTLE else Message("swine manure")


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
