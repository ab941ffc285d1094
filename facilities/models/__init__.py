from facilities.models.access_codes import AccessCode
from facilities.models.activity import LogEntry
from facilities.models.agency import Agency
from facilities.models.facility import Facility, FacilityProfile, Membership, Role
from facilities.models.joining import AccessRequest, Invitation
from facilities.models.mail import OutgoingMail
from facilities.models.register import RegisterChange
from facilities.models.user import Duty, StaffRole, User

__all__ = [
    "AccessCode",
    "AccessRequest",
    "Agency",
    "Duty",
    "Facility",
    "FacilityProfile",
    "Invitation",
    "LogEntry",
    "Membership",
    "OutgoingMail",
    "RegisterChange",
    "Role",
    "StaffRole",
    "User",
]
