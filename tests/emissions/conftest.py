import pytest
from django.urls import reverse

from emissions.editing import start_report
from emissions.models import ReportingYear
from emissions.workspace import Workspace
from tests.support.forms import submit
from tests.support.people import client_for


class Farm:
    """A signer at work on one report."""

    def __init__(self, user, report):
        self.user, self.report, self.client = user, report, client_for(user)

    def url(self, page, *place):
        return reverse(f"emissions:{page}", args=[self.report.pk, *place])

    def get(self, page, *place, **query):
        return self.client.get(self.url(page, *place), query)

    def send(self, page, *place, **changes):
        return submit(self.client, self.url(page, *place), **changes)

    def save(self, page, *place, **changes):
        response = self.send(page, *place, **changes)
        assert response.status_code == 302, response.context["form"].errors
        return response

    @property
    def now(self):
        return Workspace.open(self.user, self.report.pk)

    def pounds(self, source, process, key):
        return self.now.result(source, process).emission(key).pounds

    def rows(self):
        return [(r.process.activity, r.process.throughput) for r in self.now.current.results]


@pytest.fixture
def start(facility, signer):
    def start_year(year, **how):
        return Farm(
            signer, start_report(facility, ReportingYear.objects.get(key=year), signer, **how)
        )

    return start_year


@pytest.fixture
def blank(start):
    return start("2022")


@pytest.fixture
def dairy(dairy_report, signer):
    return Farm(signer, dairy_report)


@pytest.fixture
def equipped(equipment_report, signer):
    return Farm(signer, equipment_report)
