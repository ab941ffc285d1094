"""A marker is planted in all that is not public, and looked for wherever a visitor can go."""

import io
import json
import re
from decimal import Decimal
from urllib.parse import urljoin

from django.test import Client
from lxml import html
from openpyxl import load_workbook

from emissions.models import FacilityDetails
from emissions.report_files import import_report
from facilities.models import Facility, Role
from forms_reports.filing.amending import start_amendment
from forms_reports.filing.ledger import record_payment
from forms_reports.filing.review import add_comment
from tests.support.filing import accept, filing_of, set_throughput, sign
from tests.support.full_report import full_report
from tests.support.people import make_facility, make_user
from tests.support.reports import set_illustrative_rates

MARKER = "secret"
PUBLIC = {"name": "Open Farm", "city": "Openville", "county": "Riverside"}


def everything_public():
    client, urls = Client(), ["/public/"]
    for url in urls:
        response = client.get(url)
        assert response.status_code == 200, url
        if "spreadsheet" in response["Content-Type"]:
            sheets = load_workbook(io.BytesIO(response.content))
            yield url, str([list(sheet.values) for sheet in sheets])
            continue
        yield url, response.content.decode() + response.get("Content-Disposition", "")
        if "html" in response["Content-Type"]:
            links = {
                urljoin(url, to) for to in html.fromstring(response.content).xpath("//a/@href")
            }
            urls += [to for to in links - set(urls) if to.startswith("/public/") and "#" not in to]


def test_nothing_but_name_place_and_emissions_reaches_the_public(lookup, reviewer):
    set_illustrative_rates("2025")
    facility = make_facility(place_id="864213", owner=MARKER, **PUBLIC)
    signer = make_user(MARKER, facility, Role.SIGNER)
    document = json.loads(full_report(lambda words: MARKER, year="2025"))
    emails = {"email": f"{MARKER}@example.com"}
    document["facility"] |= PUBLIC | {"contact_email": emails["email"]}
    document["signer"] |= emails
    document["preparer"] |= emails
    document["sources"][0]["capacity"] = "86422"
    document["sources"][0]["processes"].append({"activity": "58a", "throughput": "8642"})
    report = import_report(facility, signer, json.dumps(document).encode(), replace=False)
    sign(report, signer, check_number=MARKER, amount_enclosed=Decimal("864.23"))
    add_comment(report, reviewer, MARKER)
    add_comment(report, reviewer, MARKER, internal=True)
    record_payment(report, reviewer, Decimal("864.24"), check_number=MARKER)
    accept(report, reviewer)
    accepted = filing_of(report)
    start_amendment(report, signer, MARKER)
    set_throughput(report, signer, 86425, source=2, process=6)
    for model in (FacilityDetails, Facility):
        model.objects.update(name=MARKER, city=MARKER, county=MARKER)
    sign(report, signer)

    unaccepted = filing_of(report)
    figures = ("864", "1000.5", "33.95", "117.55", "92500", "92501", "$")
    sums = (accepted.fee, accepted.balance, unaccepted.fee, unaccepted.voc_tons)
    found = dict(everything_public())
    for url, text in found.items():
        text = re.sub(r"(?<=\d),(?=\d{3})", "", text.lower())
        assert [each for each in (MARKER, *figures, *map(str, sums)) if each in text] == [], url
    assert len(found) >= 12
    assert sum(str(accepted.voc_tons) in text for text in found.values()) == len(found)
