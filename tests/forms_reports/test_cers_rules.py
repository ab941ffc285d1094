"""EPA's business rules: those that the file meets by itself, and those that AER checks."""

import json
from decimal import Decimal

import pytest
from django.core.management import call_command
from lxml import etree

from aer.core.errors import BadInput
from emissions.core.editions import shipped_edition
from forms_reports.exports import Sender, report_cers
from tests.forms_reports.printouts import CERS, cers_texts
from tests.support.full_report import STACK
from tests.support.people import PROFILE
from tests.support.reports import data_with, process, statement_of

FARM = {"id": "1", "name": "Dairy", **PROFILE, "latitude": "33.95", "longitude": "-117.55"}
HERD = {"name": "Herd", "processes": [process("58a"), process("58c", 100)]}
PUMP = {
    "name": "Pump",
    "equipment_type": "Stationary engine",
    "capacity": 120,
    "capacity_unit": "B.H.P.",
    "release_point": STACK,
    "processes": [process("engine_natural_gas", 5000, unit="mmbtu")],
}
OWN = [{"pollutant": "VOC", "factor": 2, "source": "other"}]


def farm(herd=None, pump=None, facility=None, **fields):
    sources = [HERD | (herd or {}), PUMP | (pump or {})]
    return data_with(facility=FARM | (facility or {}), sources=sources, **fields)


def export(data, edition=None):
    statement = statement_of(data)
    return report_cers(statement, edition or statement.edition, Sender("me", "EX"))


def texts(file, tag):
    return cers_texts(file.content, f"//c:{tag}")


def test_a_complete_farm_has_all_that_epa_demands():
    file = export(farm(facility={"county": "kern co.", "hours_per_day": "12.5"}))
    assert file.rejections == []
    assert texts(file, "NAICSType") == ["PRIMARY"]
    assert texts(file, "StateAndCountyFIPSCode") == ["06029"]
    assert texts(file, "ProcessStatusCode") == ["OP"] * 3
    assert texts(file, "ActualHoursPerPeriod") == ["4550"] * 3
    assert all(text.startswith("Assumed: ") for text in texts(file, "ReportingPeriodComment"))
    assert texts(file, "UnitDesignCapacityUnitofMeasureCode") == ["HP"]
    points = ["RP-ES1-P1", "RP-ES1-P2", "RP-ES2"]
    assert texts(file, "ReleasePointIdentification/c:Identifier") == points
    assert texts(file, "ReleasePointApportionmentIdentification/c:Identifier") == points
    assert texts(file, "ReleasePointTypeCode") == ["1", "1", "5"]
    assert [text[:18] for text in texts(file, "ReleasePointComment")] == ["Assumed: livestock"] * 2
    assert texts(file, "LatitudeMeasure") == ["33.950000"] * 3 + ["33.951000"]


def test_every_total_follows_from_its_factor():
    periods = etree.fromstring(export(farm()).content).findall(".//c:ReportingPeriod", CERS)
    assert len(periods) == 3
    for period in periods:
        unit = period.findtext("{*}CalculationParameterUnitofMeasure")
        amount = Decimal(period.findtext("{*}CalculationParameterValue"))
        for row in period.findall("{*}ReportingPeriodEmissions"):
            assert row.findtext("{*}EmissionFactorDenominatorUnitofMeasureCode") == unit
            expected = amount * Decimal(row.findtext("{*}EmissionFactor"))
            assert abs(Decimal(row.findtext("{*}TotalEmissions")) - expected) < Decimal("0.006")


@pytest.mark.parametrize(
    ("status", "code", "years"),
    [
        ({"state": "shut_down", "since": "2025-06-01"}, "PS", ["2025"]),
        ({"state": "shut_down"}, "PS", ["2025"]),
        ({"state": "shut_down", "since": "2026-02-01"}, "OP", []),
        ({"state": "sold", "since": "2025-06-01"}, "OP", []),
    ],
)
def test_a_closed_facility_has_no_units_and_says_so(status, code, years):
    file = export(farm(status=status))
    assert texts(file, "FacilitySiteStatusCode") == [code]
    assert texts(file, "FacilitySiteStatusCodeYear") == years
    has_parts = [bool(texts(file, tag)) for tag in ("EmissionsUnit", "ReleasePoint")]
    assert has_parts == [code == "OP"] * 2
    assert any("has shut down were left out" in text for text in file.omissions) == (code == "PS")
    assert file.rejections == []


@pytest.mark.parametrize(("status", "code"), [("shut_down", "PS"), ("not_operated", "TS")])
def test_an_idle_source_has_its_year_and_nothing_under_it(status, code):
    file = export(farm(pump={"status": status, "capacity": None}))
    assert (texts(file, "UnitStatusCode"), file.rejections) == (["OP", code], [])
    assert texts(file, "UnitStatusCodeYear") == ["2025"]
    assert len(texts(file, "UnitEmissionsProcess")) == len(texts(file, "ReleasePoint")) == 2
    assert file.omissions[0].startswith("The pounds of a source marked")


@pytest.mark.parametrize(
    ("changes", "problems"),
    [
        ({"facility": {"id": ""}}, ["no facility ID"]),
        ({"facility": {"naics": ""}}, ["NAICS"]),
        ({"facility": {"county": "Atlantis"}}, ["no California county"]),
        ({"facility": {"zip_code": "925"}}, ["ZIP code, 925,"]),
        ({"facility": {"longitude": None}}, ["no latitude and longitude"]),
        ({"facility": {"longitude": "117.55"}}, ["minus sign", "more than 0.003 degrees"]),
        ({"facility": {"latitude": "33.96"}}, ["more than 0.003 degrees"]),
        ({"facility": {"hours_per_day": 0}}, ["runs 0 hours a day"] * 3),
        ({"facility": {"weeks_per_year": "52.14", "days_per_week": None}}, []),
        ({"pump": {"capacity_unit": "big"}}, ["needs a design capacity"]),
        ({"pump": {"capacity": "0.001"}}, ["capacity is not from"]),
        ({"pump": {"release_point": None}}, ["no release point"]),
        ({"pump": {"processes": PUMP["processes"] * 2}}, ["ES2-P1 and ES2-P2 have one"]),
        ({"herd": {"release_point": {"kind": "fugitive", "height_ft": 6}}}, []),
        ({"herd": {"processes": [process("59a")]}}, ["no source classification code"]),
        ({"herd": {"processes": [process("59b", animal_class="layers")]}}, ["no pollutant"]),
        (
            {"pump": {"processes": [process("custom", unit="ton", pollutants=OWN)]}},
            ["no source classification", "has no type", "what its throughput counts"],
        ),
    ],
)
def test_what_epa_would_reject_is_found(changes, problems):
    found = export(farm(**changes)).rejections
    assert len(found) == len(problems), found
    assert all(words in each.problem for words, each in zip(problems, found, strict=True))


@pytest.mark.parametrize(
    ("scc", "words"), [("30202002", "retired"), ("2805018000", "eight digits")]
)
def test_a_code_that_staff_entered_is_checked(scc, words):
    edition = shipped_edition("2022")
    edition = edition.but(activities=(edition.activities[0].but(scc=scc),))
    (rejection,) = export(farm(), edition).rejections
    assert rejection.place.startswith("ES1-P1")
    assert words in rejection.problem


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"height_ft": None}, "height_ft: A stack needs this"),
        ({"temperature_f": 5000}, "temperature_f: This must be from -30 to 4,000"),
        ({"diameter_ft": "0.01"}, "flow_acfm: Through a stack of this diameter"),
        ({"kind": "fugitive"}, "diameter_ft: Only a stack has this"),
        ({"longitude": None}, "longitude: Give both"),
        ({"longitude": "117.55"}, "longitude: A longitude in California has a minus sign"),
        ({"latitude": 0}, "latitude: A latitude in California is positive"),
    ],
)
def test_an_impossible_release_point_is_refused(change, message):
    with pytest.raises(BadInput, match=rf"sources\[1\].release_point: {message}"):
        farm(pump={"release_point": STACK | change})


@pytest.fixture
def documents(tmp_path):
    """The whole file, the inventory and the emissions, from the command."""
    report = tmp_path / "report.json"
    idle = PUMP | {"status": "shut_down"}
    document = {"format": 1, "year": "2025", "facility": FARM, "sources": [HERD, PUMP, idle]}
    report.write_text(json.dumps(document))
    files = {f"--cers{end}": tmp_path / f"a{end}.xml" for end in ("", "-inventory", "-emissions")}
    flags = [f"{flag}={path}" for flag, path in files.items()]
    call_command("calculate", report, *flags, "--cers-author=A <b>", "--cers-production")
    return [etree.parse(path).getroot() for path in files.values()]


def test_the_two_documents_divide_the_file_between_them(documents):
    whole, inventory, emissions = documents
    tags = ("EmissionsUnit", "ReleasePoint", "ReleasePointApportionment", "ReportingPeriod")
    assert [[len(root.findall(f".//c:{tag}", CERS)) for tag in tags] for root in documents] == [
        [3, 3, 3, 3],
        [3, 3, 3, 0],
        [2, 0, 0, 3],
    ]
    assert whole.tag.endswith("}CERS")
    for root, category in ((inventory, "FacilityInventory"), (emissions, "Point")):
        assert root.tag == "{http://www.exchangenetwork.net/schema/header/2}Document"
        assert root.findtext("{*}Header/{*}AuthorName") == "A <b>"
        assert [value.text for value in root.iter("{*}PropertyValue")] == ["Production", category]


def test_each_document_is_valid_against_epas_schema(documents, reference_dir):
    schema = etree.XMLSchema(etree.parse(reference_dir / "cers/schema/index.xsd"))
    for root in documents:
        schema.assertValid(next(root.iter("{*}CERS")))
