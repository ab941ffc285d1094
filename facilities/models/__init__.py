from facilities.models.activity import LogEntry
from facilities.models.agency import Agency
from facilities.models.facility import Facility, FacilityProfile, Membership, Role
from facilities.models.user import StaffRole, User

__all__ = [
    "Agency",
    "Facility",
    "FacilityProfile",
    "LogEntry",
    "Membership",
    "Role",
    "StaffRole",
    "User",
]
