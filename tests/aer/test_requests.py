"""What happens to any request: limits, proxies, logs, health and error pages."""

import json
import logging
from datetime import timedelta
from ipaddress import ip_network

import pytest
from django.contrib.auth.decorators import login_not_required
from django.db import OperationalError, connection
from django.http import HttpResponse, StreamingHttpResponse
from django.test import Client
from django.urls import path
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from aer import urls
from aer.core.errors import Refused
from aer.logs import JsonFormatter
from aer.rate_limits import MINUTE, TooManyRequests, count_attempt, limit_address
from facilities.tasks import clear_out
from tests.support.people import client_for

pytestmark = [pytest.mark.django_db, pytest.mark.urls(__name__)]


@login_not_required
def echo(request):
    return HttpResponse(f"{request.META['REMOTE_ADDR']} {request.scheme} {len(request.POST)}")


@login_not_required
def limited(request):
    limit_address(request, "test", limit=2, per=MINUTE)
    return echo(request)


@login_not_required
def fail(request, secret):
    raise Refused("It is <b>signed</b>.") if secret == "refused" else ValueError(secret)


@login_not_required
def download(request, rows):
    return StreamingHttpResponse(f"{100 // int(row)}\n" for row in rows)


handler400, handler500 = urls.handler400, urls.handler500
urlpatterns = [
    path("echo/", echo),
    path("limited/", limited),
    path("fail/<secret>/", fail),
    path("download/<rows>/", download),
    *urls.urlpatterns,
]


def test_a_refusal_is_a_plain_page_with_a_way_back(client):
    page = client.post("/fail/refused/", headers={"Referer": "http://testserver/echo/"})
    assert page.status_code == 409
    assert "It is &lt;b&gt;signed&lt;/b&gt;." in page.text
    assert 'href="http://testserver/echo/">Go back' in page.text
    from_elsewhere = client.post("/fail/refused/", headers={"Referer": "https://example.com/"})
    assert 'href="/">Go back' in from_elsewhere.text


def test_a_refusal_reloads_an_htmx_page_with_the_reason(client):
    assert client.post("/fail/refused/", headers={"HX-Request": "true"})["HX-Refresh"] == "true"
    assert "It is &lt;b&gt;signed" in client.get("/accounts/login/").text


def test_with_the_database_away_pages_say_so_and_then_recover(signer):
    def away(*query):
        raise OperationalError("the connection is closed")

    client = client_for(signer)
    client.raise_request_exception = False
    with connection.execute_wrapper(away):
        for url in ("/account/", "/accounts/login/", "/nowhere/"):
            page = client.get(url)
            assert (page.status_code, "briefly unavailable" in page.text) == (503, True)
        assert client.get("/healthz").status_code == 503
    assert client.get("/account/").status_code == client.get("/healthz").status_code == 200


def test_a_database_that_cannot_be_written_is_not_blamed_on_the_visitor():
    def full(execute, sql, *rest):
        if sql.startswith("INSERT"):
            raise OperationalError("database or disk is full")
        return execute(sql, *rest)

    client = Client(raise_request_exception=False)
    with connection.execute_wrapper(full):
        assert client.post("/accounts/login/", {"login": "a@example.com"}).status_code == 503
        assert client.get("/limited/").status_code == 503


def test_logs_hold_no_path_query_or_exception_text(caplog):
    caplog.set_level(logging.INFO)
    client = Client(raise_request_exception=False)
    page = client.get("/fail/private-token/?q=private-name")
    client.get("/private-token/")

    lines = [json.loads(JsonFormatter().format(record)) for record in caplog.records]

    assert "private-" not in json.dumps(lines) + page.text
    error, request = (line for line in lines if line.get("request") == page["X-Request-ID"])
    assert (error["error"], error["stack"][-1].split()[-1]) == ("ValueError", "fail")
    assert (request["route"], request["status"]) == ("fail/<secret>/", 500)
    assert page["X-Request-ID"] in page.text


def test_over_http_1_0_a_download_is_finished_before_it_is_sent():
    old_proxy = Client(raise_request_exception=False, SERVER_PROTOCOL="HTTP/1.0")
    whole = old_proxy.get("/download/125/")
    assert (whole.getvalue(), whole["Content-Length"]) == (b"100\n50\n20\n", "10")
    assert old_proxy.get("/download/120/").status_code == 500


def test_health_checks_need_no_host_name_or_https(client, settings):
    settings.SECURE_SSL_REDIRECT = True
    assert client.get("/healthz", headers={"Host": "192.0.2.1"}).text == "ok\n"
    assert client.get("/echo/", headers={"Host": "192.0.2.1"}).status_code == 400


def test_the_worker_check_fails_while_jobs_are_overdue(client):
    clear_out.enqueue()
    assert client.get("/healthz/worker").status_code == 200
    DBTaskResult.objects.update(enqueued_at=timezone.now() - timedelta(minutes=6))
    assert client.get("/healthz/worker").status_code == 503


@pytest.mark.parametrize(
    ("peer", "forwarded", "seen"),
    [
        ("10.0.0.1", "192.0.2.7", "192.0.2.7 https"),
        ("10.0.0.1", "198.51.100.1, 192.0.2.7, 10.0.0.2", "192.0.2.7 https"),
        ("10.0.0.1", "junk", "10.0.0.1 https"),
        ("192.0.2.9", "192.0.2.7", "192.0.2.9 http"),
    ],
)
def test_only_trusted_proxies_are_believed(client, settings, peer, forwarded, seen):
    settings.TRUSTED_PROXIES = [ip_network("10.0.0.0/8")]
    settings.SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    headers = {"X-Forwarded-For": forwarded, "X-Forwarded-Proto": "https"}
    assert client.get("/echo/", REMOTE_ADDR=peer, headers=headers).text == f"{seen} 0"


def test_large_forms_pass_and_larger_ones_get_a_plain_page(client, settings):
    def post(count, **extra):
        form = "&".join(f"f{number}=1" for number in range(count))
        return client.post("/echo/", form, "application/x-www-form-urlencoded", **extra)

    assert post(10_000).text.endswith(" 10000")
    assert post(30_000).status_code == 413
    too_long = post(1, CONTENT_LENGTH=str(settings.MAX_REQUEST_BYTES + 1))
    assert (too_long.status_code, "too much to send" in too_long.text) == (413, True)
    assert "Sign in" not in too_long.text  # It is made without knowing who is signed in.


def test_a_flood_from_one_address_is_turned_away(client, settings, monkeypatch):
    settings.REQUESTS_PER_MINUTE = 2
    monkeypatch.setattr("aer.middleware.monotonic", lambda: 0)
    visitors = ["192.0.2.1", "192.0.2.1", "192.0.2.1", "192.0.2.2"]
    statuses = [client.get("/echo/", REMOTE_ADDR=each).status_code for each in visitors]
    assert statuses == [200, 200, 429, 200]
    monkeypatch.setattr("aer.middleware.monotonic", lambda: 60)
    assert client.get("/echo/", REMOTE_ADDR="192.0.2.1").status_code == 200


@pytest.mark.parametrize(("factor", "allowed"), [(1, 2), (2, 4), (0, 6)])
def test_a_views_limit_follows_the_rate_factor(client, settings, factor, allowed):
    settings.RATE_FACTOR = factor
    statuses = [client.get("/limited/", REMOTE_ADDR=f"2001:db8::{n}").status_code for n in range(6)]
    assert statuses == [200] * allowed + [429] * (6 - allowed)


def test_each_person_has_their_own_turns():
    count_attempt("sign", 1, limit=1, per=MINUTE)
    count_attempt("sign", 2, limit=1, per=MINUTE)
    with pytest.raises(TooManyRequests):
        count_attempt("sign", 1, limit=1, per=MINUTE)


def test_pages_allow_no_inline_script_and_no_shared_caching(client):
    page = client.get("/accounts/login/")
    assert "default-src 'self'" in page["Content-Security-Policy"]
    assert "unsafe" not in page["Content-Security-Policy"]
    assert "private" in client.get("/echo/")["Cache-Control"]
