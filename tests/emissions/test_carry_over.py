from decimal import Decimal

from emissions.core.carry_over import carried_over
from emissions.models import FacilityDetails, FactorEdition, ReportingYear
from emissions.report_files import import_report
from tests.support.full_report import EVIDENCE, full_report
from tests.support.reports import data_with, process, store_report


def test_a_copy_drops_no_field_or_attachment(facility, signer, start):
    import_report(facility, signer, full_report(), replace=False)
    earlier, copy = start("2023").now.data, start("2024", from_previous=True)
    (source,) = earlier.sources
    heifers, flare, birds = source.processes
    own = (heifers.pollutants[0].but(recycled_to=""),)
    heifers = heifers.but(completed=False, monthly_counts=(), pollutants=own)
    assert copy.now.data.sources == (source.but(processes=(heifers, flare, birds.but(flocks=()))),)
    for part in ("substances", "fuels"):
        assert getattr(copy.now.data, part) == getattr(earlier, part)
    sha256 = source.processes[0].pollutants[0].attachments[0].sha256
    assert copy.get("attachment", sha256).content == EVIDENCE


def test_defaults_move_to_the_new_edition_and_the_changes_are_listed(dairy_report, start):
    farm = start("2022", from_previous=True)
    assert farm.now.result(1, 1).emission("NH3").factor == Decimal("74.0")
    page = farm.get("worksheet").text
    assert "58a Milking cows: the default NH3 factor was 51 lb/head, now 74 lb/head." in page
    assert "no longer rounded" in page
    assert "In 2006-07: 900. That draft was never signed." in page


def test_a_retired_code_is_copied_pointed_out_and_can_be_mended(dairy_report, start):
    edition = FactorEdition.objects.get(key="2022").data
    without = edition.but(key="later", activities=edition.activities[1:])
    later = FactorEdition.objects.create(key="later", document=without.model_dump_json())
    ReportingYear.objects.filter(key="2022").update(edition=later)

    farm = start("2022", from_previous=True)
    assert "ES1-P1: activity 58a is not in the" in farm.get("report").text
    assert [error.check for error in farm.now.errors] == ["activity_missing"]
    farm.save("activity", 1, 1, activity="58e")
    assert farm.rows()[0] == ("58e", 900)
    assert farm.now.errors == []


def test_starting_twice_gives_one_report(start):
    assert start("2022").report == start("2022", from_previous=True).report


def test_a_copied_upset_and_waste_credit_are_pointed_out(facility, start):
    credit = {"pollutant": "NH3", "recycled_lb": 5}
    store_report(facility, data_with(process(upset=True, pollutants=[credit])))
    assert start("2026", from_previous=True).report.origin_notes == [
        "ES1-P1: the pounds of NH3 recycled were kept. Check them.",
        "ES1-P1 is an upset. Delete it unless it happened again.",
    ]


def test_a_copy_keeps_details_that_only_the_earlier_report_has(facility, start):
    earlier = start("2023").report
    FacilityDetails.objects.filter(report=earlier).update(contact_fax="555-0199", city="Oldtown")
    copied = start("2024", from_previous=True).now.data.facility
    assert (copied.contact_fax, copied.city) == ("555-0199", facility.city)


def carried(today=None, **fields):
    earlier = data_with(process(), year="2024", **fields)
    then = earlier.facility.but(owner="Seller", contact_name="Seller's Manager")
    return carried_over(earlier.but(facility=then), "2025", then.but(**today or {}))


def test_nothing_that_held_for_one_year_is_copied():
    copy = carried(
        signer={"name": "Former Signer"},
        preparer={"name": "Former Preparer"},
        import_warnings=[{"message": "Seven weeks."}],
        manure_evidence={"cattle": {"destination": "Example Digester"}},
        former_mailing={"mailing_city": "Oldtown"},
        explanations={"identical": "No change"},
    )
    assert copy == carried()
    assert copy.facility.contact_name == "Seller's Manager"


def test_a_buyer_inherits_nothing_of_the_seller():
    sale = {"state": "sold", "since": "2024-06-01", "other_name": "Buyer"}
    bought = carried(status=sale, today={"contact_email": "buyer@example.com"})
    details = bought.facility
    assert (details.owner, details.contact_name, details.contact_phone) == ("Buyer", "", "")
    assert (details.contact_email, bought.status.state) == ("buyer@example.com", "operating")
    assert details.address
    assert carried(today={"owner": "Buyer"}).facility.contact_name == ""


def test_a_closing_in_the_new_year_stays_with_it():
    copy = carried(status={"state": "sold", "since": "2025-04-15", "other_name": "Buyer"})
    assert (copy.status.state, copy.facility.owner) == ("sold", "Seller")
