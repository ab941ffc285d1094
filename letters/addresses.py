"""What shows through an envelope's window."""

from facilities.enrollment import HAS_MAILING_ADDRESS, HAS_STREET_ADDRESS
from facilities.models import Facility

HAS_POSTAL_ADDRESS = HAS_MAILING_ADDRESS | HAS_STREET_ADDRESS
FARMS_STATE = "CA"


def postal_address(facility: Facility) -> dict[str, str] | None:
    """The mailing address, or else the farm's own. None if neither has a street and a town."""
    if facility.mailing_address and (facility.mailing_city or facility.mailing_zip_code):
        street = facility.mailing_address
        town = (facility.mailing_city, facility.mailing_state, facility.mailing_zip_code)
    elif facility.address and (facility.city or facility.zip_code):
        street, town = facility.address, (facility.city, FARMS_STATE, facility.zip_code)
    else:
        return None
    person = facility.contact_name or facility.owner
    return {
        "person": "" if person == facility.name else person,
        "name": facility.name,
        "street": street,
        "town": " ".join(filter(None, town)),
    }
