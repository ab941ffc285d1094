"""The demo's people. Their password is public."""

from dataclasses import dataclass

from aer.core.messages import Message
from facilities.models import StaffRole

PASSWORD = "example-farm-demo"
ACCESS_CODE = "TEST-FARM-2345-6789"


@dataclass(frozen=True)
class SignIn:
    email: str
    name: str
    part: str
    staff_role: str = ""


FARMER = SignIn("farmer@example.com", "Example Farmer", Message("Signs for Example Dairy"))
CONSULTANT = SignIn(
    "consultant@example.com", "Example Consultant", Message("Prepares for ten farms")
)
REVIEWER = SignIn(
    "reviewer@example.com",
    "Example Reviewer",
    Message("Reviews for the district"),
    StaffRole.REVIEWER,
)
ADMINISTRATOR = SignIn(
    "admin@example.com",
    "Example Administrator",
    Message("Runs the program"),
    StaffRole.ADMINISTRATOR,
)
CASHIER = SignIn(
    "cashier@example.com", "Example Cashier", Message("Records money"), StaffRole.CASHIER
)
AUDITOR = SignIn("auditor@example.com", "Example Auditor", Message("Only reads"), StaffRole.AUDITOR)
SIGN_INS = (FARMER, CONSULTANT, REVIEWER, ADMINISTRATOR, CASHIER, AUDITOR)


def signer_of(farm: int) -> SignIn:
    if farm == 1:
        return FARMER
    return SignIn(f"signer{farm}@example.com", f"Example Signer {farm}", "Signs for one farm")
