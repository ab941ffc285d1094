"""A facility's permitted devices, which the district lists and a new report starts with."""

from collections.abc import Callable, Hashable, Sequence

from aer.core.documents import Document, Quantity
from aer.core.messages import Message
from emissions.core.editions import Edition
from emissions.core.herd import processes_by_line
from emissions.core.report import MAX_SOURCES, ProcessData, ReportData, SourceData, numbered
from emissions.core.terms import EQUIPMENT_TYPES, Category, Fuel, ThroughputType
from emissions.core.units import Unit

LIVESTOCK = "Livestock"
PERMIT_FIELDS = ("device_id", "permit_number", "application_number")
# The start of the activity code for each type of equipment that has default factors.
ACTIVITY_OF_TYPE = {
    "Boiler": "boiler",
    "Heater": "boiler",
    "Stationary engine": "engine",
    "Portable engine": "engine",
    **dict.fromkeys(EQUIPMENT_TYPES[Category.STORAGE_TANK], "tank"),
}


class Device(Document):
    """It has at least one of the PERMIT_FIELDS."""

    name: str
    equipment_type: str
    fuel: Fuel | None = None
    device_id: str = ""
    permit_number: str = ""
    application_number: str = ""
    capacity: Quantity | None = None
    capacity_unit: str = ""


def with_devices(
    report: ReportData, devices: Sequence[Device], edition: Edition
) -> tuple[ReportData, list[str]]:
    """The report listing every device, and what the farm should check. No figure is changed."""
    sources = list(report.sources)
    notes: list[str] = []
    places = _places(report, devices, edition)
    for index, device in enumerate(devices):
        place = places.get(index)
        if place is None and len(sources) < MAX_SOURCES:
            sources.append(_as_source(device, edition))
        elif place is None:
            notes.append(Message("The report has no room for the device {name}.", name=device.name))
        elif not (source := sources[place]).permitted:
            notes.append(
                Message(
                    "The district lists a permit for {name}, which this report has as not "
                    "permitted. Check it under Emission sources.",
                    name=device.name,
                )
            )
        elif not source.names_permit:
            sources[place] = source.but(**{name: getattr(device, name) for name in PERMIT_FIELDS})
    return report.but(sources=numbered(tuple(sources))), notes


def without_devices(report: ReportData, devices: Sequence[Device]) -> ReportData:
    """Undoes `with_devices`. A source that has figures stays, and loses only the numbers."""
    listed = {_numbers(device) for device in devices}
    return report.but(
        sources=tuple(
            source.but(**dict.fromkeys(PERMIT_FIELDS, "")) if _numbers(source) in listed else source
            for source in report.sources
            if not (source.awaits_figures and _numbers(source) in listed)
        )
    )


def _places(report: ReportData, devices: Sequence[Device], edition: Edition) -> dict[int, int]:
    """Which source each device already is, both by position. The surest likeness goes first."""
    herds = {s.number for pairs in processes_by_line(report, edition).values() for s, _ in pairs}

    def is_herd(each: Device | SourceData) -> bool:
        return each.equipment_type == LIVESTOCK or getattr(each, "number", 0) in herds

    likenesses: list[Callable[[Device | SourceData], Hashable]] = [
        lambda each: each.device_id.casefold(),
        lambda each: each.permit_number and (each.permit_number.casefold(), each.name.casefold()),
        lambda each: (each.name.casefold(), is_herd(each)),
        lambda each: each.permit_number and (each.permit_number.casefold(), _kind(each, is_herd)),
        is_herd,
    ]
    places: dict[int, int] = {}
    free = dict(enumerate(report.sources))
    for likeness in likenesses:
        for index, device in enumerate(devices):
            if index not in places and (key := likeness(device)):
                alike = (place for place, source in free.items() if likeness(source) == key)
                if (place := next(alike, None)) is not None:
                    places[index] = place
                    del free[place]
    return places


def _kind(each: Device | SourceData, is_herd: Callable[[Device | SourceData], bool]) -> object:
    """One permit may cover the herd and its engines alike."""
    return is_herd(each) or getattr(each, "category", None) or _category(each.equipment_type)


def _category(equipment_type: str) -> Category:
    homes = (category for category, types in EQUIPMENT_TYPES.items() if equipment_type in types)
    return next(homes, Category.OTHER)


def _numbers(each: Device | SourceData) -> tuple[str, ...]:
    return tuple(getattr(each, name) for name in PERMIT_FIELDS)


def _as_source(device: Device, edition: Edition) -> SourceData:
    """Where default factors fit it, it gets a process that asks for the year's fuel."""
    described = device.model_dump(exclude={"fuel"})
    source = SourceData(**described, category=_category(device.equipment_type))
    activity = edition.activity(f"{ACTIVITY_OF_TYPE.get(device.equipment_type)}_{device.fuel}")
    if activity is None:
        return source
    process = ProcessData(
        number=1,
        activity=activity.code,
        throughput=None,
        # As on a fuel bill. The factor's own unit is a thousand times larger, or more.
        unit=Unit.THERM if device.fuel is Fuel.NATURAL_GAS else Unit.GAL,
        throughput_type=ThroughputType.INPUT,
    )
    return source.but(processes=(process,))
