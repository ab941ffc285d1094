"""A report in which no field is left at its default."""

import base64
import hashlib
import json
from calendar import isleap

EVIDENCE = b"Measured in May."
STACK = {
    "kind": "rain_cap",
    "height_ft": "12",
    "diameter_ft": "0.5",
    "temperature_f": "850",
    "flow_acfm": "1200",
    "latitude": "33.951",
    "longitude": "-117.551",
}


def full_report(text=lambda words: words, year="2023"):
    """`text` turns each free-text value into another."""
    attachment = {
        "name": text("evidence") + ".txt",
        "sha256": hashlib.sha256(EVIDENCE).hexdigest(),
        "size": len(EVIDENCE),
        "content": base64.b64encode(EVIDENCE).decode(),
    }
    own_row = {
        "pollutant": "NH3",
        "factor": "20.123456789012",
        "controlled": True,
        "control": "0.25",
        "source": "source_test",
        "comment": text("Row comment"),
        "recycled_lb": "1.5",
        "recycled_to": text("Recycler"),
        "attachments": [attachment],
    }
    heifers = {
        "number": 3,
        "name": text("Process"),
        "activity": "58f",
        "animal_class": "heifers",
        "rules": ["1127", text("223")],
        "upset": True,
        "completed": True,
        "comment": text("Process comment"),
        "throughput": "1000.5",
        "unit": "head",
        "throughput_type": "existing",
        "throughput_comment": text("Throughput comment"),
        "age_bands": {"4-6": "400", "15-24": "600.5"},
        "monthly_counts": ["1000", "1001"] * 6,
        "disposal": {"land_application": "60", "digester": "40"},
        "bmp": True,
        "pollutants": [own_row],
    }
    flare = {"number": 4, "activity": "custom", "fuel": "other", "throughput": "2", "unit": "hour"}
    stay = {"placed": f"{year}-01-05", "removed": f"{year}-02-19"}
    flock = {"name": text("House"), "head": "732" if isleap(int(year)) else "730", **stay}
    birds = {"number": 5, "activity": "59a", "throughput": "90", "flocks": [flock]}
    source = {
        **{name: text(name) for name in ("name", "group", "description", "comment")},
        "number": 2,
        "category": "other",
        "equipment_type": "Livestock",
        "permitted": False,
        "application_number": text("1"),
        "permit_number": text("F2"),
        "device_id": text("D3"),
        "perp": True,
        "status": "shut_down",
        "capacity": "2000",
        "release_point": STACK,
        "capacity_unit": text("head"),
        "processes": [heifers, flare, birds],
    }
    free_details = (
        "name owner description address city contact_name contact_title contact_phone "
        "contact_fax mailing_address mailing_city mailing_state"
    )
    facility = {
        **{name: text(name) for name in free_details.split()},
        "id": "999001",
        "county": text("Kern"),
        "naics": "112120",
        "sic": "0241",
        "zip_code": "92500",
        "latitude": "33.95",
        "longitude": "-117.55",
        "contact_email": "contact@example.com",
        "mailing_zip_code": "92501",
        "hours_per_day": "24",
        "days_per_week": "7",
        "weeks_per_year": "52",
    }
    person = {name: text(name) for name in ("name", "title", "organization", "phone")}
    substance = {"name": text("Chlorine"), "cas": "7782505", "comment": text("Substance comment")}
    document = {
        "format": 1,
        "year": year,
        "facility": facility,
        "status": {"state": "renamed", "since": "2023-03-01", "other_name": text("Former")},
        "fuels": ["other"],
        "sources": [source],
        "substances": [{**substance, "produced_lb": "1", "used_lb": "2"}],
        "manure_evidence": {"cattle": {"destination": text("Digester"), "attachments": []}},
        "import_warnings": [{"message": text("Seven weeks"), "animals": "heifers"}],
        "explanations": {"control_on_controlled:ES2-P3-NH3:control": text("Explanation")},
        "signer": {**person, "email": "signer@example.com"},
        "preparer": {**person, "email": "preparer@example.com"},
    }
    return json.dumps(document).encode()
