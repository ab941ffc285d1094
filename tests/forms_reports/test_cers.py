import csv
import re
from decimal import Decimal

import pytest
from lxml import etree

from emissions.core.editions import shipped_edition
from emissions.core.pollutants import POLLUTANTS
from emissions.core.release_points import ReleaseKind
from emissions.core.units import Unit
from forms_reports.core.epa_codes import EPA, RULES
from forms_reports.exports import CersWriter, Sender, report_cers
from tests.forms_reports.printouts import AWKWARD_NAME, cers_texts, every_pollutant, everything
from tests.support.files import examples
from tests.support.reports import data_with, example_data, process, statement_of

SENDER = Sender("example-user", "EXAMPLE")
CODE_LISTS = {
    "PollutantCode": "pollutants",
    "EmissionCalculationMethodCode": "CalculationMethodCode",
    "CalculationMaterialCode": "CalculationMaterialCode",
    "CalculationParameterTypeCode": "CalculationParameterTypeCode",
    "UnitTypeCode": "UnitTypeCode",
    "UnitStatusCode": "OperatingStatusCode",
    "FacilitySiteStatusCode": "OperatingStatusCode",
    "CalculationParameterUnitofMeasure": "UnitMeasureCode",
    "EmissionsUnitofMeasureCode": "UnitMeasureCode",
    "EmissionFactorNumeratorUnitofMeasureCode": "UnitMeasureCode",
    "EmissionFactorDenominatorUnitofMeasureCode": "UnitMeasureCode",
}


def with_shares(pm10="0.5", pm25="0.1"):
    edition = shipped_edition("2022")
    shares = {"pm10_share": pm10 and Decimal(pm10), "pm25_share": pm25 and Decimal(pm25)}
    return edition.but(activities=tuple(one.but(**shares) for one in edition.activities))


def export(data, edition=None):
    statement = statement_of(data)
    return report_cers(statement, edition or statement.edition, SENDER)


def emitted(content):
    codes, pounds = (
        cers_texts(content, f"//c:{tag}") for tag in ("PollutantCode", "TotalEmissions")
    )
    return dict(zip(codes, pounds, strict=True))


@pytest.fixture(scope="module")
def whole_year():
    """Every example, and reports that are closed, unfinished, or at the ends of the earth."""
    far = {"name": "Far", "latitude": "-89.123456789012", "longitude": "-179.123456789012"}
    flocks = [process("59a", 1, animal_class=flock) for flock in ("layers", "broilers")]
    reports = [
        *(example_data(path.stem.removeprefix("report-")) for path in examples("report")),
        everything(),
        every_pollutant(),
        data_with(status={"state": "shut down", "since": "2024-02-01"}),
        data_with(
            process(None, None), process("58a", None), process("swine", 0), *flocks, facility=far
        ),
    ]
    statements = [statement_of(report) for report in reports]
    writer = CersWriter(statements[-1].year, with_shares())
    return b"".join(writer.chunks(statements, comment="Accepted reports"))


@pytest.fixture(scope="module")
def code_list(reference_dir):
    def read(name):
        with (reference_dir / f"cers/codes/{name}.csv").open(encoding="utf-8-sig") as file:
            rows = list(csv.DictReader(file))
        return {
            row.get("code") or row["scc"]: row for row in rows if not row.get("last_inventory_year")
        }

    return read


def test_the_file_is_valid_against_epas_schema(whole_year, reference_dir):
    schema = etree.XMLSchema(etree.parse(reference_dir / "cers/schema/index.xsd"))
    schema.assertValid(etree.fromstring(whole_year))


def test_every_code_written_is_one_of_epas_current_ones(whole_year, code_list):
    for tag, name in CODE_LISTS.items():
        written = set(cers_texts(whole_year, f"//c:{tag}"))
        assert written
        assert written <= set(code_list(name)), tag
    livestock = {
        c for c in cers_texts(whole_year, "//c:SourceClassificationCode") if c[:3] == "302"
    }
    assert len(livestock) == 4
    assert livestock <= set(code_list("livestock_point_scc"))


def test_every_code_that_could_be_written_is_current_too(code_list):
    listed = {
        "pollutants": [*EPA.pollutants.values(), EPA.pm10, EPA.pm25],
        "UnitMeasureCode": [*(EPA.units[unit] for unit in Unit), *RULES.capacity_units],
        "ReleasePointTypeCode": [RULES.release_points[kind] for kind in ReleaseKind],
        "CalculationMaterialCode": EPA.materials.values(),
        "CalculationMethodCode": [code for pair in EPA.methods.values() for code in pair],
        "CalculationParameterTypeCode": EPA.throughput_types.values(),
        "OperatingStatusCode": EPA.statuses.values(),
        "UnitTypeCode": [*EPA.unit_types.values(), EPA.unclassified_unit],
    }
    for name, codes in listed.items():
        assert set(codes) <= set(code_list(name)), name


def test_a_toxics_code_is_that_of_its_cas_number(code_list):
    epa = code_list("pollutants")
    for key, code in EPA.pollutants.items():
        if cas := POLLUTANTS[key].cas:
            assert cas in (code, epa[code]["cas"].replace("-", ""))


def test_numbers_are_plain_decimals(whole_year):
    tags = ("TotalEmissions", "EmissionFactor", "CalculationParameterValue")
    numbers = [text for tag in tags for text in cers_texts(whole_year, f"//c:{tag}")]
    assert "0.0000391" in numbers
    assert all(re.fullmatch(r"[0-9]+(\.[0-9]+)?", text) for text in numbers)


def test_the_pounds_are_the_forms_own():
    content = export(example_data("2007-dairy")).content
    for code, total in (("VOC", 17137), ("NH3", 66198)):
        pounds = cers_texts(content, f"//*[c:PollutantCode='{code}']/c:TotalEmissions")
        assert sum(map(Decimal, pounds)) == total
    assert cers_texts(content, "//c:StateAndCountyFIPSCode") == ["06065"]
    assert cers_texts(content, "//c:EmissionsYear") == ["2006"]


def test_pm_follows_staffs_shares_or_the_shipped_ones_or_is_said_to_be_left_out():
    file = export(data_with(process("59a", 100, animal_class="layers")))
    assert set(emitted(file.content)) == {"VOC", "NH3"}
    (omission,) = file.omissions
    assert omission.startswith("PM was left out for 59a Birds")
    assert cers_texts(file.content, "//comment()") == [f" {omission} "]

    data = data_with(process(throughput=100))
    file = export(data)
    assert [emitted(file.content)[code] for code in (EPA.pm10, EPA.pm25)] == ["170.88", "18.7968"]
    assert file.content.count(b"The share is provisional, from ") == 2
    assert file.omissions == []

    file = export(data, with_shares())
    assert (emitted(file.content)["PM10-PRI"], emitted(file.content)["PM25-PRI"]) == ("178", "35.6")
    assert file.omissions == []

    file = export(data, with_shares(pm25=None))
    assert set(emitted(file.content)) == {"VOC", "NH3", "PM10-PRI"}
    assert file.omissions[0].startswith("PM2.5 was left out")


def test_each_pollutant_is_either_written_or_said_to_be_left_out():
    file = export(every_pollutant(), with_shares())
    said = {
        key for key, one in POLLUTANTS.items() if f"{one} was left out" in " ".join(file.omissions)
    }
    assert said == {"SPOG", "dioxins", "pahs", "cfcs"}
    assert len(emitted(file.content)) == len(POLLUTANTS) - len(said) + 1  # PM goes out as two.


def test_a_flocks_code_is_never_guessed_and_its_feed_follows_it():
    unstated = export(data_with(process("59a"), process("59b")))
    assert cers_texts(unstated.content, "//c:SourceClassificationCode") == []
    assert any("does not say layers or broilers" in text for text in unstated.omissions)
    stated = export(data_with(process("59a", animal_class="broilers"), process("59b")))
    assert cers_texts(stated.content, "//c:SourceClassificationCode") == ["30202120"] * 2


def test_names_stay_text_and_upsets_are_marked():
    content = export(everything()).content
    assert cers_texts(content, "//c:FacilitySiteName") == [AWKWARD_NAME]
    assert cers_texts(content, "//c:EmissionOperatingTypeCode") == ["R", "R", "U", "R"]


def test_an_activitys_name_cannot_end_a_comment():
    edition = shipped_edition("2022")
    renamed = edition.but(activities=(edition.activities[0].but(name="Cows --> <b/>", scc=""),))
    (comment,) = cers_texts(export(data_with(process()), renamed).content, "//comment()")
    assert "Cows -> <b/>" in comment


def test_a_year_is_written_a_facility_at_a_time():
    statement, taken = statement_of(data_with(process("59a", animal_class="layers"))), []

    def statements():
        for number in range(3):
            taken.append(number)
            yield statement

    writer = CersWriter(statement.year, statement.edition, SENDER)
    progress = [len(taken) for chunk in writer.chunks(statements()) if b"<FacilitySite>" in chunk]
    assert progress == [1, 2, 3]
    assert len(writer.omissions) == 1
