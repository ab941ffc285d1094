"""EPA's business rules, as they bear on farms, tried on the very XML that would be sent.

They are read from the validators of EPA's CAERS. Rules that the file meets by the way it is built,
such as one primary NAICS code or shares that add up to 100, have no check here.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations

from aer.core.decimals import figure
from aer.core.places import place_problems
from emissions.core.units import Unit
from forms_reports.core.epa_codes import EPA, RULES
from forms_reports.exports.cers_elements import Element
from forms_reports.exports.cers_site import OPERATING

IN_THE_REGISTER = "Enter it in the facility's details. The farm need not sign again."
IN_AN_EDITION = "An administrator corrects the activity's code in a new factor edition."

THE_SITE = "the facility"
PLACE = "FacilitySiteGeographicCoordinates"
DEGREES = ("LatitudeMeasure", "LongitudeMeasure")
REQUIRED_OF_A_SITE = {
    "FacilityIdentification/FacilitySiteIdentifier": "facility ID",
    "FacilityIdentification/StateAndCountyFIPSCode": "California county",
    "FacilitySiteAddress/LocationAddressText": "street address",
    "FacilitySiteAddress/LocalityName": "city",
    "FacilitySiteAddress/LocationAddressPostalCode": "ZIP code",
    f"{PLACE}/LatitudeMeasure": "latitude and longitude",
}
SCHEDULE_WORDS = {
    "AverageHoursPerDay": "hours a day",
    "AverageDaysPerWeek": "days a week",
    "AverageWeeksPerPeriod": "weeks a year",
    "ActualHoursPerPeriod": "hours a year",
}


@dataclass(frozen=True)
class Rejection:
    """`place` is a source, a process or a release point, or else the facility."""

    place: str
    problem: str
    remedy: str


def rejections(site: Element, year: int) -> list[Rejection]:
    found = [*_site_details(site), *_distant_release_points(site)]
    for unit in site.findall("EmissionsUnit"):
        if unit.findtext("UnitStatusCode") == OPERATING:
            found += [*_capacity(unit), *_missing_release_point(unit), *_twin_processes(unit)]
        for process in unit.findall("UnitEmissionsProcess"):
            found += [*_classification(process, year), *_period(process)]
    return found


def _amend(change: str) -> str:
    return f"Have the farm amend the report and {change}."


def _named(node: Element) -> str:
    description = node.xpath("string(UnitDescription|ProcessDescription|ReleasePointDescription)")
    return f"{node.findtext('*/Identifier')} {description!s}".strip()


def _site_details(site: Element) -> Iterator[Rejection]:
    for path, words in REQUIRED_OF_A_SITE.items():
        if not site.findtext(path):
            yield Rejection(THE_SITE, f"It has no {words}.", IN_THE_REGISTER)
    if not site.findtext("FacilitySiteName"):
        yield Rejection(THE_SITE, "It has no name.", _amend("enter one"))
    if not re.fullmatch("[0-9]{6}", naics := site.findtext("FacilityNAICS/NAICSCode", "")):
        remedy = _amend("correct it") if naics else IN_THE_REGISTER
        yield Rejection(THE_SITE, "It has no six-digit NAICS code.", remedy)
    if place := [Decimal(text) for tag in DEGREES if (text := site.findtext(f"{PLACE}/{tag}"))]:
        for wrong in place_problems(*place).values():
            yield Rejection(THE_SITE, f"Its coordinates are wrong. {wrong}", IN_THE_REGISTER)
    zip_code = site.findtext("FacilitySiteAddress/LocationAddressPostalCode")
    if zip_code and not re.fullmatch("[0-9]{5}(-[0-9]{4})?", zip_code):
        problem = f"Its ZIP code, {zip_code}, is not like 92500 or 92500-1234."
        yield Rejection(THE_SITE, problem, _amend("correct it"))


def _distant_release_points(site: Element) -> Iterator[Rejection]:
    most = RULES.coordinate_tolerance
    for point in site.findall("ReleasePoint"):
        pairs = [(site.findtext(f"{PLACE}/{tag}"), point.findtext(f"*/{tag}")) for tag in DEGREES]
        if any(ours and its and abs(Decimal(ours) - Decimal(its)) > most for ours, its in pairs):
            yield Rejection(
                _named(point),
                f"It is more than {most} degrees from the facility.",
                "If both places are right, ask EPA to widen the facility's tolerance. "
                "Otherwise have the farm amend the report.",
            )


def _capacity(unit: Element) -> Iterator[Rejection]:
    capacity, (least, most) = unit.findtext("UnitDesignCapacity"), RULES.capacity
    if capacity and not least <= Decimal(capacity) <= most:
        problem = f"Its design capacity is not from {figure(least)} to {figure(most)}."
        yield Rejection(_named(unit), problem, _amend("correct it"))
    if not capacity and unit.findtext("UnitTypeCode") in RULES.capacity_needed_by_unit_types:
        problem = "A boiler, heater or engine needs a design capacity, in a unit that EPA knows."
        yield Rejection(_named(unit), problem, _amend("enter it in hp, kW or mmBtu/hr"))


def _missing_release_point(unit: Element) -> Iterator[Rejection]:
    if unit.xpath("UnitEmissionsProcess[not(ReleasePointApportionment)]"):
        remedy = _amend("add one on the source's page")
        yield Rejection(_named(unit), "It has no release point.", remedy)


def _twin_processes(unit: Element) -> Iterator[Rejection]:
    """Two that differ in nothing that EPA compares may not report the same pollutant."""
    compared = (
        "SourceClassificationCode",
        "ReportingPeriod/EmissionOperatingTypeCode",
        "ReportingPeriod/OperatingDetails/ActualHoursPerPeriod",
        "ReleasePointApportionment/*/Identifier",
    )
    alike: dict[tuple[str | None, ...], list[Element]] = {}
    for process in unit.findall("UnitEmissionsProcess[SourceClassificationCode]"):
        alike.setdefault(tuple(map(process.findtext, compared)), []).append(process)
    for twins in alike.values():
        codes = [{code.text for code in each.iter("PollutantCode")} for each in twins]
        if any(one & other for one, other in combinations(codes, 2)):
            names = " and ".join(each.findtext("*/Identifier", "") for each in twins)
            yield Rejection(
                _named(unit),
                f"{names} have one classification code and report the same pollutant.",
                _amend("make them one process, or put each under a source of its own"),
            )


def _classification(process: Element, year: int) -> Iterator[Rejection]:
    scc = process.findtext("SourceClassificationCode")
    if not scc:
        yield Rejection(
            _named(process),
            "It has no source classification code.",
            "For birds, have the farm amend the report and say layers or broilers. Otherwise an "
            "administrator adds an activity with a code, and the farm amends the report to use it.",
        )
    elif not re.fullmatch("[0-9]{8}", scc):
        problem = f"{scc} is not a point source's classification code, which has eight digits."
        yield Rejection(_named(process), problem, IN_AN_EDITION)
    elif (last := RULES.retired_sccs.get(scc, year)) < year:
        problem = f"EPA retired classification code {scc} after {last}."
        yield Rejection(_named(process), problem, IN_AN_EDITION)


def _period(process: Element) -> Iterator[Rejection]:
    if (period := process.find("ReportingPeriod")) is None:
        yield Rejection(
            _named(process),
            "It operates, but has no pollutant that EPA takes.",
            "If it emits only PM, an administrator enters its PM10 and PM2.5 shares in a new "
            "factor edition. Otherwise have the farm amend the report and finish or delete it.",
        )
        return
    if not period.findtext("CalculationParameterTypeCode"):
        remedy = _amend("say whether it is an input or an output")
        yield Rejection(_named(process), "Its throughput has no type.", remedy)
    if not period.findtext("CalculationMaterialCode"):
        remedy = _amend("choose a listed activity or fuel")
        if period.findtext("CalculationParameterUnitofMeasure") == EPA.units[Unit.HEAD]:
            remedy = "An administrator enters the class's material code in a new factor edition."
        yield Rejection(_named(process), "EPA has no code for what its throughput counts.", remedy)
    for tag, (least, most) in RULES.operating_details.items():
        if not least <= (value := Decimal(period.findtext(f"OperatingDetails/{tag}", 0))) <= most:
            problem = f"It runs {figure(value)} {SCHEDULE_WORDS[tag]}, "
            problem += f"where EPA takes {figure(least)} to {figure(most)}."
            yield Rejection(_named(process), problem, _amend("correct the hours"))
            break  # The year's hours follow from the others.
