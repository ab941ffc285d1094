"""One report as a CERS facility site. Children are added in the order that the schema sets."""

import re
from collections.abc import Iterator
from decimal import Decimal

from lxml import etree

from aer.core.decimals import EXACT, percent, round_to, trimmed
from aer.core.documents import printable
from emissions.core.calculation import Emission, ProcessResult, category_of
from emissions.core.editions import Edition
from emissions.core.herd import BIRD_ACTIVITY, FEED, FEED_ACTIVITY
from emissions.core.report import SourceData, reference
from emissions.core.terms import AnimalClass, ThroughputType
from emissions.core.units import Unit
from forms_reports.core.epa_codes import EPA
from forms_reports.core.statement import Statement
from forms_reports.core.wording import joined

Element = etree._Element


def element(tag: str, text: str) -> Element:
    node = etree.Element(tag)
    node.text = printable(text)
    return node


def group(tag: str, *children: Element | None) -> Element:
    node = etree.Element(tag)
    node.extend(child for child in children if child is not None)
    return node


def optional(**values: object) -> Iterator[Element]:
    """An element for each value that is not blank. Zero is not blank."""
    for tag, value in values.items():
        if value is not None and value != "":
            yield element(tag, f"{value:f}" if isinstance(value, Decimal) else str(value))


def omission_comment(text: str) -> Element:
    """A comment cannot hold two hyphens together."""
    return etree.Comment(f" {re.sub('-+', '-', printable(text))} ")


class SiteBuilder:
    def __init__(self, statement: Statement, edition: Edition, program: str) -> None:
        self.statement, self.edition, self.program = statement, edition, program
        self.omissions: dict[str, None] = {}
        self.results: dict[int | None, list[ProcessResult]] = {}
        flocks = set()
        for row in statement.rows:
            self.results.setdefault(row.result.source_number, []).append(row.result)
            if row.result.process.activity == BIRD_ACTIVITY:
                flocks.add(row.result.animal_class)
        self.only_flock = flocks.pop() if len(flocks) == 1 else None

    def site(self) -> Element:
        report = self.statement.report
        facility, status = report.facility, EPA.statuses.get(report.status.state)
        since = report.status.since if status and report.status.is_closed else None
        site = group(
            "FacilitySite",
            *optional(
                FacilitySiteName=facility.name,
                FacilitySiteDescription=facility.description,
                FacilitySiteStatusCode=status,
                FacilitySiteStatusCodeYear=since and f"{since.year:04}",
            ),
            group("FacilityNAICS", element("NAICSCode", facility.naics))
            if facility.naics
            else None,
            *self._whereabouts(),
            *map(self._unit, report.sources),
        )
        if not status:
            self._omit("The status of a sold facility was left out: EPA has no code for it.")
        for position, text in enumerate(self.omissions):
            site.insert(position, omission_comment(text))
        return site

    def _omit(self, text: str) -> None:
        self.omissions[text] = None

    def _whereabouts(self) -> Iterator[Element]:
        facility = self.statement.report.facility
        fips = EPA.counties.code_of(facility.county)
        if not fips:
            self._omit("The county code was left out: the county is blank or has no known code.")
        if not facility.id:
            self._omit("The facility identifier is blank: the facility has no district ID.")
        yield group(
            "FacilityIdentification",
            element("FacilitySiteIdentifier", facility.id),
            element("ProgramSystemCode", self.program),
            *optional(StateAndCountyFIPSCode=fips),
        )
        if facility.address or facility.city:
            address = optional(
                LocationAddressText=facility.address,
                LocalityName=facility.city,
                LocationAddressStateCode=fips and EPA.counties.state,
                LocationAddressPostalCode=facility.zip_code,
            )
            yield group("FacilitySiteAddress", *address)
        if facility.latitude is not None and facility.longitude is not None:
            # The schema has room for six places.
            place = optional(
                LatitudeMeasure=round_to(facility.latitude, 6),
                LongitudeMeasure=round_to(facility.longitude, 6),
            )
            yield group("FacilitySiteGeographicCoordinates", *place)

    def _identification(self, tag: str, identifier: str) -> Element:
        return group(
            tag, element("Identifier", identifier), element("ProgramSystemCode", self.program)
        )

    def _unit(self, source: SourceData) -> Element:
        category = category_of(source, self.statement.edition)
        kind = EPA.unit_types.get(source.equipment_type) or EPA.unit_types.get(category)
        return group(
            "EmissionsUnit",
            *optional(
                UnitDescription=source.name,
                UnitTypeCode=kind or EPA.unclassified_unit,
                UnitStatusCode=EPA.statuses[source.status],
            ),
            self._identification("UnitIdentification", reference(source)),
            *map(self._process, self.results.get(source.number, [])),
        )

    def _process(self, result: ProcessResult) -> Element:
        emissions = [node for one in result.emissions for node in self._emissions(result, one)]
        return group(
            "UnitEmissionsProcess",
            *optional(SourceClassificationCode=self._scc(result), ProcessDescription=result.title),
            self._identification("ProcessIdentification", result.reference),
            # The schema allows no reporting period without emissions.
            group("ReportingPeriod", *self._period(result), *emissions) if emissions else None,
        )

    def _animal_class(self, result: ProcessResult) -> AnimalClass | None:
        is_feed = result.process.activity == FEED_ACTIVITY
        return result.animal_class or (self.only_flock if is_feed else None)

    def _scc(self, result: ProcessResult) -> str:
        activity, animals = result.activity, self._animal_class(result)
        scc = (activity.scc_by_class.get(animals, "") if activity and animals else "") or (
            activity.scc if activity else ""
        )
        if not scc:
            reason = "it has none"
            if activity and activity.scc_by_class:
                reason = f"the report does not say {joined(activity.scc_by_class, ' or ')}"
            name = activity or "a process with no activity"
            self._omit(f"The source classification code was left out for {name}: {reason}.")
        return scc

    def _period(self, result: ProcessResult) -> Iterator[Element]:
        process, activity, year = result.process, result.activity, self.statement.year
        material: str | None = result.fuel
        usual_type = ThroughputType.INPUT if result.fuel else None
        if activity and activity.counts_animals:
            material = result.animal_class or activity.animal_classes[0]
            usual_type = ThroughputType.EXISTING
        elif activity and activity.is_livestock:
            material, usual_type = FEED, ThroughputType.INPUT
        kind = process.throughput_type or usual_type
        return optional(
            ReportingPeriodTypeCode=EPA.annual,
            EmissionOperatingTypeCode=EPA.upset if process.upset else EPA.routine,
            StartDate=year.starts,
            EndDate=year.ends,
            CalculationParameterTypeCode=kind and EPA.throughput_types[kind],
            CalculationParameterValue=process.throughput,
            CalculationParameterUnitofMeasure=result.unit and EPA.units[result.unit],
            CalculationMaterialCode=EPA.materials.get(material or ""),
        )

    def _emissions(self, result: ProcessResult, emission: Emission) -> Iterator[Element]:
        if emission.pounds is None:
            self._omit(f"{emission.pollutant} was left out where it has no factor or throughput.")
        elif emission.key == "PM":
            yield from self._particulates(result, emission, emission.pounds)
        elif code := EPA.pollutants.get(emission.key):
            yield _emissions_element(emission, code, emission.pounds, emission.factor)
        else:
            self._omit(f"{emission.pollutant} was left out: EPA has no one code for it.")

    def _particulates(
        self, result: ProcessResult, emission: Emission, pounds: Decimal
    ) -> Iterator[Element]:
        """EPA has retired its code for total PM."""
        activity = self.edition.activity(result.process.activity)
        name = activity or result.activity or "a process with no activity"
        sizes = {
            "PM10": (EPA.pm10, activity.pm10_share if activity else None),
            "PM2.5": (EPA.pm25, activity.pm25_share if activity else None),
        }
        if unset := [size for size, (_, share) in sizes.items() if share is None]:
            what = "PM" if len(unset) == len(sizes) else unset[0]
            self._omit(
                f"{what} was left out for {name}: EPA takes PM only as PM10 and PM2.5, and staff "
                f"have entered no {joined(unset, ' or ')} share."
            )
        for code, share in sizes.values():
            if share is not None:
                part = trimmed(round_to(EXACT.multiply(pounds, share), 6))
                note = f"{percent(share)} of {pounds:f} lb of total PM."
                yield _emissions_element(emission, code, part, None, note)


def _emissions_element(
    emission: Emission, code: str, pounds: Decimal, factor: Decimal | None, note: str = ""
) -> Element:
    per = emission.per if factor is not None else None
    notes = [
        note,
        f"After a control of {percent(emission.control)}." if emission.control else "",
        f"The controlled factor is rounded to {emission.controlled_factor:f}."
        if emission.factor_was_rounded
        else "",
        f"Before a recycling credit of {emission.recycled_lb:f} lb."
        if emission.recycled_lb
        else "",
        "Reported to the district as sulfur oxides." if emission.key == "SOx" else "",
    ]
    fields = optional(
        PollutantCode=code,
        TotalEmissions=pounds,
        EmissionsUnitofMeasureCode=EPA.units[Unit.LB],
        EmissionFactor=factor,
        EmissionFactorNumeratorUnitofMeasureCode=per and EPA.units[Unit.LB],
        EmissionFactorDenominatorUnitofMeasureCode=per and EPA.units[per],
        EmissionFactorText=emission.origin,
        EmissionCalculationMethodCode=EPA.method_of(emission),
        EmissionsComment=joined(notes, " "),
    )
    return group("ReportingPeriodEmissions", *fields)
