import pytest

from herds.core import Farm
from herds.core.matching import Directory, KnownFacility, clear_favorite

DIRECTORY = Directory(
    [
        KnownFacility(1, "Example Brothers Dairy", "100 North Sample Road", "", "900001"),
        KnownFacility(2, "Placeholder Dairy No. 1", "200 Mock Avenue", "", ""),
        KnownFacility(3, "Placeholder Dairy No. 2", "220 Mock Avenue", "", ""),
        KnownFacility(4, "Specimen Farms", "5 Trial Lane", "012345", "999004"),
    ]
)


def test_a_place_id_is_not_a_facility_id():
    assert DIRECTORY.match(Farm(place_id="900001")) is None
    assert DIRECTORY.match(Farm(district_id="900001")).pk == 1


def test_an_id_matches_without_its_leading_zero():
    assert DIRECTORY.match(Farm(place_id="12345")).pk == 4


def test_a_facility_with_another_place_id_is_neither_matched_nor_suggested():
    farm = Farm("Specimen Farms", "777777", "999004", address="5 Trial Lane")
    assert (DIRECTORY.match(farm), DIRECTORY.suggest(farm, set())) == (None, [])


def test_only_a_farm_with_no_id_matches_by_name():
    assert DIRECTORY.match(Farm("SPECIMEN FARMS, LLC")).pk == 4
    assert DIRECTORY.match(Farm("Specimen Farms", address="9 Other Street")) is None
    assert DIRECTORY.match(Farm("Specimen Farms", place_id="1")) is None


@pytest.mark.parametrize(
    ("name", "address", "suggested", "favorite"),
    [
        ("Exmaple Bros. LLC", "100 N. Sample Rd", [1], 1),
        ("Placeholder Dairy #2", "220 Mock Ave", [3], 3),
        ("New Owner Dairy", "200 Mock Ave", [2], None),
        ("Example Brothers Dairy", "7 Distant Way", [1], None),
        ("Unrelated Dairy", "300 Mock Avenue", [], None),
    ],
)
def test_suggestions(name, address, suggested, favorite):
    suggestions = DIRECTORY.suggest(Farm(name, place_id="1", address=address), set())
    assert [suggestion.facility for suggestion in suggestions] == suggested
    assert clear_favorite(suggestions) == favorite
