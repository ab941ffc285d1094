"""An edition that adds classes of animal. Its factors and codes are invented."""

from district.core.factors import usable
from emissions.core.editions import Edition, shipped_edition
from emissions.models import FactorEdition, ReportingYear

CITATION = {"source": "Invented for a test", "standing": "provisional"}
GOATS = {
    "key": "goats",
    "hint": "Does, bucks and weaned kids",
    "headings": ["Cabras", "Does", "Bucks", "Kids under 6 months"],
    "cers_material": "999",
    "nonpoint_scc": "2899999999",
}


def activity_for(key, **factors):
    return {
        "code": key,
        "name": f"{key.capitalize()}, manure",
        "path": ["Manufacturing", "Food and Agricultural", "Other Farms", key],
        "unit": "head",
        "animal_classes": [key],
        "scc": "39999999",
        "factors": {name: {"value": n, "citation": CITATION} for name, n in factors.items()},
    }


def document():
    """Goats and draft horses have activities of their own. Turkeys share the birds'."""
    edition = shipped_edition("2022").plain() | {"key": "more", "name": "wider guideline"}
    edition["added_classes"] = [GOATS, {"key": "turkeys"}, {"key": "draft_horses"}]
    for activity in edition["activities"]:
        if activity["code"] in ("59a", "59b"):
            activity["animal_classes"].append("turkeys")
    edition["activities"] += [
        activity_for("goats", VOC="2", PM="0.5", NH3="10"),
        activity_for("draft_horses", NH3="30"),
    ]
    return edition


def wider_edition():
    return usable(Edition.checked(document()))


def use_wider_edition(year="2025"):
    FactorEdition.objects.get_or_create(key="more", document=wider_edition().model_dump_json())
    ReportingYear.objects.filter(key=year).update(edition="more")
