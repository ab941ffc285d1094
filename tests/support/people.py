"""An invented farm, and a user in each role."""

import pytest
from allauth.account.models import EmailAddress
from django.test import Client

from facilities.models import Facility, Membership, Role, StaffRole, User

PASSWORD = "correct horse battery"

PROFILE = {
    "owner": "Example Holdings",
    "description": "Dairy farm",
    "sic": "0241",
    "naics": "112120",
    "address": "1 Example Road",
    "city": "Exampleton",
    "zip_code": "92500",
    "county": "Riverside",
    "contact_name": "Example Contact",
    "contact_phone": "555-0100",
    "contact_email": "contact@example.com",
    "mailing_address": "PO Box 1",
    "mailing_city": "Exampleton",
    "mailing_state": "CA",
    "mailing_zip_code": "92500",
    "hours_per_day": 24,
    "days_per_week": 7,
    "weeks_per_year": 52,
}


def make_facility(name="Example Dairy", district_id="999001", **fields):
    facility = Facility.objects.create(name=name, district_id=district_id, **{**PROFILE, **fields})
    facility.refresh_from_db()
    return facility


def make_user(label, facility=None, role=None, **fields):
    user = User.objects.create_user(
        f"{label}@example.com", PASSWORD, name=f"Example {label.title()}", **fields
    )
    EmailAddress.objects.create(user=user, email=user.email, verified=True, primary=True)
    if facility:
        Membership.objects.create(facility=facility, user=user, role=role)
    return user


def client_for(user):
    client = Client()
    client.force_login(user)
    return client


@pytest.fixture
def facility(db):
    return make_facility()


@pytest.fixture
def signer(facility):
    return make_user("signer", facility, Role.SIGNER)


@pytest.fixture
def preparer(facility):
    return make_user("preparer", facility, Role.PREPARER)


@pytest.fixture
def viewer(facility):
    return make_user("viewer", facility, Role.VIEWER)


@pytest.fixture
def neighbor(db):
    """The signer of another farm."""
    return make_user("neighbor", make_facility("Other Farm", "999002"), Role.SIGNER)


@pytest.fixture
def auditor(db):
    return make_user("auditor", staff_role=StaffRole.AUDITOR)


@pytest.fixture
def cashier(db):
    return make_user("cashier", staff_role=StaffRole.CASHIER)


@pytest.fixture
def reviewer(db):
    return make_user("reviewer", staff_role=StaffRole.REVIEWER)


@pytest.fixture
def administrator(db):
    return make_user("administrator", staff_role=StaffRole.ADMINISTRATOR)
