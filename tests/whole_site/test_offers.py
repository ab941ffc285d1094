"""Staff who lack a duty are not offered what they would be refused."""

from urllib.parse import urljoin, urlsplit

import pytest
from django.urls import resolve
from lxml import html

from emissions.models import Report
from forms_reports.filing.review import add_comment
from tests.support.filing import sign
from tests.support.people import client_for
from tests.whole_site.routes import routes

FILES = ("pdf", "workbook", "cers", "export", "package", "slip", "record", "file")

pytestmark = pytest.mark.any_database


@pytest.mark.parametrize("role", ["auditor", "cashier"])
def test_no_link_or_button_leads_to_a_refusal(district, unprinted, role):
    report = Report.objects.get(pk=district.report)
    sign(report, district.users["signer"])
    add_comment(report, district.users["reviewer"], "Not sent yet")
    client, listed = client_for(district.users[role]), routes(district)
    refused = {
        "//a[@href]": {each.name for each in listed if role not in each.openers},
        "//form[@method='post'][.//button[not(@disabled)]]": {
            each.name for each in listed if role not in each.senders
        },
    }
    offered = set()
    for route in listed:
        if role not in route.openers or route.name.endswith(FILES):
            continue
        response = client.get(route.url)
        if response.status_code != 200 or not response["Content-Type"].startswith("text/html"):
            continue
        page = html.fromstring(response.content)
        for selector, names in refused.items():
            for element in page.xpath(selector):
                to = urlsplit(urljoin(route.url, element.get("href") or element.get("action", "")))
                if not (to.scheme or to.path.startswith("/static/")):
                    offered |= {(route.name, name) for name in {resolve(to.path).view_name} & names}
    assert offered == set()
