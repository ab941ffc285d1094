"""One report as a CERS facility site. Children are added in the order that the schema sets."""

from collections.abc import Iterator, Sequence

from emissions.core.calculation import ProcessResult, category_of
from emissions.core.editions import Activity, Edition
from emissions.core.herd import BIRD_ACTIVITY, FEED_ACTIVITY, line_of
from emissions.core.release_points import ReleaseKind, ReleasePointData
from emissions.core.report import SourceData, reference
from emissions.core.terms import AnimalClass, FacilityStatus, SourceStatus
from forms_reports.core.epa_codes import EPA, RULES
from forms_reports.core.statement import Statement
from forms_reports.core.wording import joined
from forms_reports.exports.cers_elements import (
    ASSUMED,
    Element,
    coordinates,
    element,
    group,
    omission_comment,
    optional,
)
from forms_reports.exports.cers_periods import PeriodBuilder

OPERATING = EPA.statuses[FacilityStatus.OPERATING]
OPEN_AIR = ReleasePointData(kind=ReleaseKind.FUGITIVE)
UNKNOWN_YEAR = f"{ASSUMED}where no date is given, a status began in the year reported."


class SiteBuilder:
    def __init__(self, statement: Statement, edition: Edition, program: str) -> None:
        self.statement, self.edition, self.program = statement, edition, program
        self.year = statement.year.starts.year
        self.omissions: dict[str, None] = {}
        self.release_points: dict[str, Element] = {}
        self.results: dict[int | None, list[ProcessResult]] = {}
        flocks = set()
        for row in statement.rows:
            self.results.setdefault(row.result.source_number, []).append(row.result)
            if row.result.process.activity == BIRD_ACTIVITY:
                flocks.add(row.result.animal_class)
        self.only_flock = flocks.pop() if len(flocks) == 1 else None

    def site(self) -> Element:
        report = self.statement.report
        facility, status = report.facility, report.status
        since = status.since.year if status.since else self.year
        is_shut = status.state is FacilityStatus.SHUT_DOWN and since <= self.year
        comment = UNKNOWN_YEAR if is_shut and not status.since else ""
        if status.state is FacilityStatus.SOLD:
            comment = f"{ASSUMED}a facility that was sold goes on operating."
        if is_shut:
            self._omit_pounds("a facility that has shut down", self.statement.results)
        site = group(
            "FacilitySite",
            *optional(
                FacilitySiteName=facility.name,
                FacilitySiteDescription=facility.description,
                FacilitySiteStatusCode=EPA.statuses[status.state] if is_shut else OPERATING,
                FacilitySiteStatusCodeYear=f"{since:04}" if is_shut else None,
                FacilitySiteComment=comment,
            ),
            group("FacilityNAICS", *optional(NAICSCode=facility.naics, NAICSType="PRIMARY"))
            if facility.naics
            else None,
            *self._location(),
            *map(self._unit, () if is_shut else report.sources),
        )
        site.extend(self.release_points.values())
        for position, text in enumerate(self.omissions):
            site.insert(position, omission_comment(text))
        return site

    def _omit(self, text: str) -> None:
        self.omissions[text] = None

    def _omit_pounds(self, what: str, results: Sequence[ProcessResult]) -> None:
        if any(emission.pounds for result in results for emission in result.emissions):
            self._omit(
                f"The pounds of {what} were left out: EPA takes only those of what operates."
            )

    def _location(self) -> Iterator[Element | None]:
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
        yield coordinates(
            "FacilitySiteGeographicCoordinates", facility.latitude, facility.longitude
        )

    def _identification(self, tag: str, identifier: str) -> Element:
        return group(
            tag, element("Identifier", identifier), element("ProgramSystemCode", self.program)
        )

    def _unit(self, source: SourceData) -> Element:
        category = category_of(source, self.statement.edition)
        kind = EPA.unit_types.get(source.equipment_type) or EPA.unit_types.get(category)
        results, operates = (
            self.results.get(source.number, []),
            source.status is SourceStatus.NORMAL,
        )
        if not operates:
            self._omit_pounds(f"a source marked “{source.status.label}”", results)
        capacity_unit = RULES.capacity_unit_of(source.capacity_unit) if source.capacity else None
        return group(
            "EmissionsUnit",
            *optional(
                UnitDescription=source.name,
                UnitTypeCode=kind or EPA.unclassified_unit,
                UnitDesignCapacity=capacity_unit and source.capacity,
                UnitDesignCapacityUnitofMeasureCode=capacity_unit,
                UnitStatusCode=EPA.statuses[source.status],
                UnitStatusCodeYear=None if operates else self.year,
                UnitComment=None if operates else UNKNOWN_YEAR,
            ),
            self._identification("UnitIdentification", reference(source)),
            *(self._process(source, result) for result in results if operates),
        )

    def _process(self, source: SourceData, result: ProcessResult) -> Element:
        activity = self.edition.activity(result.process.activity) or result.activity
        line = line_of(result.process, self.statement.edition)
        added = self.edition.added_class(line) or self.statement.edition.added_class(line)
        return group(
            "UnitEmissionsProcess",
            *optional(
                SourceClassificationCode=self._scc(result, activity),
                ProcessDescription=result.title,
                ProcessStatusCode=OPERATING,
            ),
            self._identification("ProcessIdentification", result.reference),
            PeriodBuilder(self.statement, result, activity, self._omit, added).period(),
            self._apportionment(source, result),
        )

    def _animal_class(self, result: ProcessResult) -> AnimalClass | None:
        is_feed = result.process.activity == FEED_ACTIVITY
        return result.animal_class or (self.only_flock if is_feed else None)

    def _scc(self, result: ProcessResult, activity: Activity | None) -> str:
        animals = self._animal_class(result)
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

    def _apportionment(self, source: SourceData, result: ProcessResult) -> Element | None:
        """A stack is shared, but each process in the open air has an area of its own.

        Every class of cattle has one classification code, and EPA takes two processes with the
        same code and release point for one that was entered twice.
        """
        is_livestock = result.activity and result.activity.is_livestock
        if not (point := source.release_point or (OPEN_AIR if is_livestock else None)):
            return None
        served, name = result.reference, result.title
        if point.is_stack:
            served, name = reference(source), source.name
        identifier = f"RP-{served}"
        self.release_points[identifier] = self._release_point(point, identifier, name or served)
        return group(
            "ReleasePointApportionment",
            # To EPA, "uncontrolled" means that no control equipment is listed on the way.
            *optional(AveragePercentEmissions=100, ReleasePointApportionmentIsUncontrolled="true"),
            self._identification("ReleasePointApportionmentIdentification", identifier),
        )

    def _release_point(self, point: ReleasePointData, identifier: str, name: str) -> Element:
        place = self.statement.report.facility if point.latitude is None else point
        comment = (
            "" if place is point else f"{ASSUMED}a release point is at the site's coordinates."
        )
        if point is OPEN_AIR:
            comment = f"{ASSUMED}livestock emit from a fugitive area at the site's coordinates."
        if point.is_stack:
            measures = optional(
                ReleasePointStackHeightMeasure=point.height_ft,
                ReleasePointStackHeightUnitofMeasureCode="FT",
                ReleasePointStackDiameterMeasure=point.diameter_ft,
                ReleasePointStackDiameterUnitofMeasureCode="FT",
                ReleasePointExitGasFlowRateMeasure=point.flow_acfm,
                ReleasePointExitGasFlowRateUnitofMeasureCode="ACFM",
                ReleasePointExitGasTemperatureMeasure=round(point.temperature_f or 0),
            )
        else:
            measures = optional(
                ReleasePointFugitiveHeightMeasure=point.height_ft and round(point.height_ft),
                ReleasePointFugitiveHeightUnitofMeasureCode=point.height_ft and "FT",
            )
        return group(
            "ReleasePoint",
            element("ReleasePointTypeCode", RULES.release_points[point.kind]),
            element("ReleasePointDescription", name),
            *measures,
            *optional(ReleasePointComment=comment, ReleasePointStatusCode=OPERATING),
            self._identification("ReleasePointIdentification", identifier),
            coordinates("ReleasePointGeographicCoordinates", place.latitude, place.longitude),
        )
