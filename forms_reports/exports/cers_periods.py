"""One process's year in CERS: its throughput, its schedule and its pounds."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from math import floor, prod

from aer.core.decimals import EXACT, ONE, percent, round_to, trimmed
from emissions.core.calculation import Emission, ProcessResult
from emissions.core.editions import Activity, AddedClass
from emissions.core.herd import FEED
from emissions.core.particle_sizes import particle_sizes
from emissions.core.terms import ThroughputType
from emissions.core.units import Unit
from forms_reports.core.epa_codes import EPA
from forms_reports.core.statement import Statement
from forms_reports.core.wording import joined
from forms_reports.exports.cers_elements import ASSUMED, Element, group, optional

ALL_THE_TIME = (Decimal(24), Decimal(7), Decimal(52))
SEASONS = ("Winter", "Spring", "Summer", "Fall")


@dataclass(frozen=True)
class PeriodBuilder:
    """`activity` and `added` are as the year's present edition has them.

    `omit` is told what is left out.
    """

    statement: Statement
    result: ProcessResult
    activity: Activity | None
    omit: Callable[[str], None]
    added: AddedClass | None = None

    def period(self) -> Element | None:
        """The schema allows none without emissions."""
        emissions = [node for one in self.result.emissions for node in self._emissions(one)]
        if not emissions:
            return None
        return group("ReportingPeriod", *self._throughput(), *self._schedule(), *emissions)

    def _throughput(self) -> Iterator[Element]:
        result, year = self.result, self.statement.year
        process, activity = result.process, result.activity
        material: str | None = result.fuel or process.activity
        usual_type = ThroughputType.INPUT if result.fuel or material in EPA.materials else None
        if activity and activity.counts_animals:
            material = result.animal_class or activity.animal_classes[0]
            usual_type = ThroughputType.EXISTING
        elif activity and activity.is_livestock:
            material, usual_type = FEED, ThroughputType.INPUT
        kind = process.throughput_type or usual_type
        code = EPA.materials.get(material or "")
        if self.added and self.added.key == material:
            code = self.added.cers_material or None
        return optional(
            ReportingPeriodTypeCode=EPA.annual,
            EmissionOperatingTypeCode=EPA.upset if process.upset else EPA.routine,
            StartDate=year.starts,
            EndDate=year.ends,
            CalculationParameterTypeCode=kind and EPA.throughput_types[kind],
            CalculationParameterValue=process.throughput,
            CalculationParameterUnitofMeasure=result.unit and EPA.units[result.unit],
            CalculationMaterialCode=code,
        )

    def _schedule(self) -> Iterator[Element]:
        """EPA wants one for each process, where a report has at most one for the facility."""
        facility = self.statement.report.facility
        typed = (facility.hours_per_day, facility.days_per_week, facility.weeks_per_year)
        given = tuple(figure for figure in typed if figure is not None)
        if len(given) == len(typed):
            (hours, days, weeks), basis = given, "each process keeps the facility's schedule"
        else:
            (hours, days, weeks), basis = ALL_THE_TIME, "with no schedule given, it never stops"
        weeks = ALL_THE_TIME[2] if 52 < weeks <= 53 else weeks  # 365 days is 52.14.
        ran = self.result.process.throughput if self.result.unit is Unit.HOUR else None
        yield from optional(
            ReportingPeriodComment=f"{ASSUMED}{basis}, and its activity is even over the seasons."
        )
        details = optional(
            ActualHoursPerPeriod=floor(ran or prod((hours, days, weeks))),
            AverageDaysPerWeek=trimmed(round_to(days, 3)),
            AverageHoursPerDay=trimmed(round_to(hours, 3)),
            AverageWeeksPerPeriod=floor(weeks),
            **{f"Percent{season}Activity": 100 // len(SEASONS) for season in SEASONS},
        )
        yield group("OperatingDetails", *details)

    def _emissions(self, emission: Emission) -> Iterator[Element]:
        if emission.pounds is None:
            self.omit(f"{emission.pollutant} was left out where it has no factor or throughput.")
        elif not emission.factor:
            self.omit(f"{emission.pollutant} was left out where its factor is 0: EPA takes none.")
        elif emission.key == "PM":
            yield from self._particulates(emission, emission.pounds)
        elif code := EPA.pollutants.get(emission.key):
            yield self._emission(emission, code, emission.pounds)
        else:
            self.omit(f"{emission.pollutant} was left out: EPA has no one code for it.")

    def _particulates(self, emission: Emission, pounds: Decimal) -> Iterator[Element]:
        """EPA has retired its code for total PM."""
        known = particle_sizes(self.activity)
        sizes = {"PM10": (EPA.pm10, known.pm10), "PM2.5": (EPA.pm25, known.pm25)}
        if unset := [size for size, (_, share) in sizes.items() if share is None]:
            what = "PM" if len(unset) == len(sizes) else unset[0]
            self.omit(
                f"{what} was left out for {self.activity or 'a process with no activity'}: EPA "
                f"takes PM only as PM10 and PM2.5, and staff have entered no "
                f"{joined(unset, ' or ')} share."
            )
        cited = known.citation
        origin = f"The share is {cited.standing}, from {cited.source}." if cited else ""
        for code, share in sizes.values():
            if share:
                part = trimmed(round_to(EXACT.multiply(pounds, share), 6))
                note = f"{percent(trimmed(share))} of {pounds:f} lb of total PM."
                yield self._emission(emission, code, part, share, joined([note, origin], " "))

    def _emission(
        self, emission: Emission, code: str, pounds: Decimal, share: Decimal = ONE, note: str = ""
    ) -> Element:
        assert emission.factor is not None
        assert emission.per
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
            EmissionFactor=trimmed(EXACT.multiply(emission.factor, share)),
            EmissionFactorNumeratorUnitofMeasureCode=EPA.units[Unit.LB],
            EmissionFactorDenominatorUnitofMeasureCode=EPA.units[emission.per],
            EmissionFactorText=emission.origin,
            EmissionCalculationMethodCode=EPA.method_of(emission),
            EmissionsComment=joined(notes, " "),
        )
        return group("ReportingPeriodEmissions", *fields)
