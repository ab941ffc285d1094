"""Every address, against every role and against another farm's user."""

import re

import pytest
from django.db import transaction
from django.test import Client

from tests.support.people import client_for
from tests.whole_site.roles import ANYONE
from tests.whole_site.routes import routes, site_route_names

WRONG_METHOD = 405


def test_every_address_is_listed(district):
    assert {route.name for route in routes(district)} == set(site_route_names())


def is_refused(response):
    to_sign_in = response.get("Location", "").startswith("/accounts/login/")
    return to_sign_in or response.status_code in (401, 403, 404)


@pytest.mark.any_database
@pytest.mark.parametrize("role", sorted(ANYONE))
def test_a_role_reaches_exactly_what_it_should(district, unprinted, role):
    client = Client() if role == "visitor" else client_for(district.users[role])
    wrong = []
    for route in routes(district):
        for send, allowed in ((client.get, route.openers), (client.post, route.senders)):
            with transaction.atomic():
                response = send(route.url)
                transaction.set_rollback(True)
            if response.status_code != WRONG_METHOD and is_refused(response) == (role in allowed):
                wrong.append(f"{send.__name__} {route.name}: {response.status_code}")
    assert not wrong, "; ".join(wrong)


def test_another_farms_report_is_not_even_known_to_exist(district):
    client = client_for(district.users["neighbor"])
    of_the_report = [
        r for r in routes(district) if r.url.startswith(f"/reports/{district.report}/")
    ]
    hidden = {client.get(r.url).status_code for r in of_the_report if "signer" in r.openers}
    assert hidden == {404, WRONG_METHOD}


def test_an_impossible_number_in_an_address_is_never_a_server_error(district, unprinted):
    clients = {role: client_for(district.users[role]) for role in ("signer", "administrator")}
    for route in routes(district):
        client = clients["signer" if "signer" in route.openers else "administrator"]
        for number in re.finditer(r"(?<=/)[0-9]+(?=[/.])", route.url):
            url = route.url[: number.start()] + "9" * 25 + route.url[number.end() :]
            assert client.get(url).status_code in (403, 404, WRONG_METHOD), url
