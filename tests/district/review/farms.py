"""Invented farms at each stage of a season, and reading their pages."""

import csv
import io
from decimal import Decimal
from itertools import count

from django.urls import reverse
from lxml import html

from emissions.models import ReportingYear
from facilities.models import Role
from herds.core.records import HerdClass
from herds.models import BoardCount
from tests.support.filing import sign
from tests.support.people import make_facility, make_user
from tests.support.reports import data_with, process, store_report

YEAR = "2025"
OWN_FACTOR = {"pollutant": "VOC", "factor": "10.5", "source": "source_test", "comment": "May test"}

_numbers = count(1)


def farm(name, **fields):
    return make_facility(name, str(800_000 + next(_numbers)), **fields)


def signer_of(facility):
    member = facility.memberships.first()
    return member.user if member else make_user(f"signer{facility.pk}", facility, Role.SIGNER)


def draft(facility, cows=900, year=YEAR, own_factor=False, **fields):
    herd = process(
        throughput=cows,
        disposal={"land_application": 100},
        pollutants=[OWN_FACTOR] if own_factor else [],
    )
    return store_report(facility, data_with(herd, year=year, **fields))


def filed(facility, *args, at=None, **kwargs):
    report = draft(facility, *args, **kwargs)
    sign(report, signer_of(facility), at)
    return report


def board_count(facility, cows, year=YEAR):
    head = {HerdClass.MILKING_COWS: Decimal(cows)}
    BoardCount.of(facility, ReportingYear.objects.get(key=year), head).save()


def address(page, /, **query):
    return reverse(f"review:{page}", query={"year": YEAR, **query})


def parsed(response):
    assert response.status_code == 200
    return html.fromstring(response.content.decode())


def words(response, element_id="main"):
    return " ".join(parsed(response).get_element_by_id(element_id).text_content().split())


def names_listed(response):
    assert response.status_code == 200
    return [row.record.name for row in response.context["table"].page.object_list]


def downloaded_rows(response):
    text = b"".join(response.streaming_content).decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))
