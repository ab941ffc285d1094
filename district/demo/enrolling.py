"""Farms that have not enrolled yet, two applications, and a sheet of devices to load."""

from django.utils import timezone

from district.demo.sign_ins import ACCESS_CODE
from enrolling.applications import apply
from enrolling.devices import receive_sheet
from facilities.models import AccessCode, Facility, User
from facilities.models.access_codes import CODE_LIFE, digest_of

TOWN = {"city": "Exampleton", "zip_code": "92500", "county": "Riverside"}
DEVICES = b"""\
Facility name,Device,Type,Fuel,Permit number,Device ID,Capacity
Letterbox Dairy,Dairy herd,Livestock,,G10001,D1,
Letterbox Dairy,Standby generator,Engine,Diesel,G10002,D2,250 hp
Unnumbered Dairy,Barn water heater,Heater,Natural gas,G10003,D1,
"""


def add_farms_to_enroll(staff: User) -> None:
    lettered, *_ = Facility.objects.bulk_create(
        [
            Facility(name="Letterbox Dairy", district_id="999901", address="1 Sample Lane", **TOWN),
            Facility(name="Unnumbered Dairy", address="2 Sample Lane", **TOWN),
            Facility(
                name="Inbox Egg Ranch",
                address="3 Sample Lane",
                contact_email="eggs@example.com",
                **TOWN,
            ),
            Facility(name="Unreachable Heifer Ranch", county=TOWN["county"]),
        ]
    )
    AccessCode.objects.create(
        facility=lettered,
        digest=digest_of(ACCESS_CODE),
        sent_to="1 Sample Lane, Exampleton 92500",
        sent_by=staff,
        last_day=timezone.localdate() + CODE_LIFE,
    )
    farms = {"Brand New Dairy": "4 Sample Lane", "Unnumbered Dairy LLC": "2 Sample Ln"}
    for number, (name, address) in enumerate(farms.items(), start=1):
        applicant = {
            "contact_name": f"Example Applicant {number}",
            "contact_phone": f"951-555-015{number}",
            "contact_email": f"applicant{number}@example.com",
        }
        farm = {"name": name, "address": address, "description": "About 600 milking cows", **TOWN}
        apply(farm | applicant, None)
    receive_sheet("permitted-devices.csv", DEVICES, skip_unlisted=False, by=staff)
