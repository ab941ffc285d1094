"""Invented farms and reports, the same on every run."""

import random
from collections.abc import Sequence
from typing import Any

from django.contrib.auth.hashers import make_password

from emissions.core.report import ReportData
from emissions.core.report_file import with_numbers
from emissions.models import Report, ReportingYear
from emissions.writing import create_reports, facility_data
from facilities.models import Facility, Membership, Role, User
from forms_reports.core.schedules import illustrative_schedule

YEARS = ("2022", "2023", "2024", "2025", "2026")
SEASON = "2025"
PASSWORD = "an invented password"
COUNTIES = ("Riverside", "San Bernardino", "Los Angeles", "Orange")


def set_rates() -> None:
    for year in ReportingYear.objects.filter(key__in=YEARS):
        year.schedules.create(document=illustrative_schedule().model_dump_json())


def make_farms(count: int, first: int = 0) -> list[tuple[Facility, User]]:
    numbers = range(first, first + count)
    facilities = Facility.objects.bulk_create(
        Facility(
            name=f"Example Farm {number}",
            district_id=str(100_000 + number),
            address=f"{number} Example Road",
            city="Exampleton",
            county=COUNTIES[number % len(COUNTIES)],
            contact_name="Example Contact",
            contact_phone="555-0100",
            hours_per_day=24,
            days_per_week=7,
            weeks_per_year=52,
        )
        for number in numbers
    )
    password = make_password(PASSWORD)
    signers = User.objects.bulk_create(
        User(email=f"farm{number}@example.com", name="Example Signer", password=password)
        for number in numbers
    )
    farms = list(zip(facilities, signers, strict=True))
    Membership.objects.bulk_create(
        Membership(facility=facility, user=signer, role=Role.SIGNER) for facility, signer in farms
    )
    return farms


def herd(seed: object, activities: Sequence[str] = ("58a", "58b", "58c")) -> dict[str, Any]:
    chance = random.Random(str(seed))
    processes = [
        {
            "activity": code,
            "throughput": chance.randint(900, 1100),
            "disposal": {"land_application": 100},
        }
        for code in activities
    ]
    return {"name": "Herd", "category": "other", "processes": processes}


def ten_processes(seed: object) -> list[dict[str, Any]]:
    animals = herd(seed, ("58a", "58b", "58c", "58d", "59a", "59b"))
    own = {"pollutant": "VOC", "factor": "10", "source": "source_test", "comment": "Invented"}
    animals["processes"][0]["pollutants"] = [own]
    equipment = ("engine_diesel", "boiler_natural_gas", "boiler_diesel", "tank_gasoline")
    return [animals] + [
        {"name": code, "processes": [{"activity": code, "throughput": 12}]} for code in equipment
    ]


def make_reports(
    drafts: Sequence[tuple[Facility, str, list[dict[str, Any]]]],
) -> list[tuple[Report, ReportData]]:
    """Each draft is a facility, a year and its sources."""
    years = ReportingYear.objects.select_related("edition").in_bulk()
    filled = [
        (
            Report(facility=facility, year=years[year]),
            with_numbers(
                ReportData.checked(
                    {
                        "format": 1,
                        "year": year,
                        "facility": facility_data(facility),
                        "sources": sources,
                    }
                )
            ),
        )
        for facility, year, sources in drafts
    ]
    create_reports(filled)
    return filled
