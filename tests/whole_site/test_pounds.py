"""No page shows a pound or more to a toxic's six places."""

import re

import pytest
from django.utils.html import strip_tags

from tests.support.people import client_for
from tests.whole_site.routes import routes

LONG_POUNDS = re.compile(
    r"(?<![0-9.,])[1-9][0-9,]*\.[0-9]{3,} lb\b(?!/| per)|[0-9],[0-9]{3}\.[0-9]{6}\b"
)

pytestmark = pytest.mark.any_database


def test_pages_show_pounds_to_the_places_that_mean_something(district, unprinted):
    found = {}
    for role in ("signer", "reviewer"):
        client = client_for(district.users[role])
        for route in routes(district):
            page = client.get(route.url) if role in route.openers else None
            if page and not page.streaming and page["Content-Type"].startswith("text/html"):
                found[route.name] = LONG_POUNDS.findall(strip_tags(page.text))
    assert {name: figures for name, figures in found.items() if figures} == {}
