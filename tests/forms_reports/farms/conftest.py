import pytest

from emissions.models import ReportingYear
from facilities.models import Membership, Role
from tests.support.people import client_for, make_facility, make_user
from tests.support.reports import data_with, process, set_illustrative_rates, store_report


@pytest.fixture
def consultant(db, monkeypatch):
    season = ReportingYear.objects.get(key="2025")
    monkeypatch.setattr(type(ReportingYear.objects.all()), "in_season", lambda years: season)
    set_illustrative_rates("2025")
    return make_user("consultant")


@pytest.fixture
def site(consultant):
    return client_for(consultant)


@pytest.fixture
def add_farm(consultant):
    """Gives the consultant a farm, and returns it; or with `cows`, its draft."""

    def add(name, cows=None, role=Role.SIGNER, year="2025", **details):
        facility = make_facility(name, f"9{Membership.objects.count():05}", **details)
        Membership.objects.create(facility=facility, user=consultant, role=role)
        if cows is None:
            return facility
        return store_report(facility, data_with(process(throughput=cows), year=year))

    return add
