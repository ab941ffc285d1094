"""The deployment page, carried out on loopback with the configuration that it prints."""

import json
import os
import re
import secrets
import shutil
import socket
import ssl
import subprocess
from contextlib import ExitStack
from http.client import IncompleteRead
from urllib.error import HTTPError
from urllib.parse import quote, urlencode
from urllib.request import HTTPCookieProcessor, HTTPSHandler, ProxyHandler, Request, build_opener

import pytest
from aiosmtpd.smtp import AuthResult
from lxml import html

from aer.core.assets import ASSETS_DIR
from aer.passwords import LeanArgon2Hasher
from tests.support.mail import MailServer
from tests.support.people import PASSWORD
from tests.support.servers import (
    free_port,
    run_aer,
    running,
    serving,
    url_of_the_test_database,
    wait_for,
)

pytestmark = pytest.mark.processes

NGINX_FRAME = """
daemon off; pid nginx.pid; error_log stderr; events {}
http {
    client_body_temp_path temp; proxy_temp_path temp; fastcgi_temp_path temp;
    uwsgi_temp_path temp; scgi_temp_path temp;
    %s
}
"""


def documented(language):
    page = (ASSETS_DIR / "docs" / "deployment.md").read_text()
    return re.search(f"```{language}\n(.*?)```", page, re.DOTALL)[1]


@pytest.fixture
def production(tmp_path):
    settings = dict(line.split("=", 1) for line in documented("ini").splitlines())
    return settings | {"AER_DATA_DIR": tmp_path, "AER_SECRET_KEY": secrets.token_hex(32)}


def certify(folder):
    command = (
        "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out certificate.pem "
        "-subj /CN=aer -addext subjectAltName=IP:127.0.0.1"
    )
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    return folder / "certificate.pem", folder / "key.pem"


def nginx_command(folder, port, web_ports):
    nginx = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if not nginx:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("nginx is not installed")
    certify(folder)
    ours = {
        "listen 80;": f"listen 127.0.0.1:{free_port()};",
        "listen 443": f"listen 127.0.0.1:{port}",
        ":8001;": f":{web_ports[0]};",
        ":8002;": f":{web_ports[1]};",
        "/etc/ssl/aer": str(folder),
    }
    site = documented("nginx")
    for theirs, replacement in ours.items():
        assert theirs in site
        site = site.replace(theirs, replacement)
    (folder / "nginx.conf").write_text(NGINX_FRAME % site)
    return [nginx, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Visitor:
    def __init__(self, site, certificate):
        self.site, self.cookies = site, HTTPCookieProcessor()
        tls = HTTPSHandler(context=ssl.create_default_context(cafile=certificate))
        self.open = build_opener(ProxyHandler({}), tls, self.cookies).open

    def submit(self, path, **typed):
        form = html.parse(self.open(self.site + path)).find(".//main//form")
        data = urlencode({**dict(form.form_values()), **typed}).encode()
        return self.open(Request(self.site + path, data, {"Origin": self.site})).read().decode()


def test_the_documented_settings_pass_the_deployment_checks(production):
    result = run_aer("check", "--deploy", "--fail-level", "WARNING", **production)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.filterwarnings("ignore:Session.login_data is deprecated")
def test_mail_goes_through_a_server_that_needs_tls_and_a_password(tmp_path, production):
    certificate, key = certify(tmp_path)
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    tls.load_cert_chain(certificate, key)
    user, password = "aer@example.org", "p@ss: w/rd%"

    def check(server, session, envelope, mechanism, given):
        is_right = (given.login.decode(), given.password.decode()) == (user, password)
        return AuthResult(success=is_right, handled=False)

    smtp = MailServer(
        tls_context=tls, require_starttls=True, auth_required=True, authenticator=check
    )

    def send(password, **trust):
        sign_in = f"{quote(user, safe='')}:{quote(password, safe='')}"
        url = f"smtp+tls://{sign_in}@127.0.0.1:{smtp.controller.port}"
        settings = production | trust | {"AER_EMAIL_URL": url}
        return run_aer("sendtestemail", "farmer@example.com", **settings)

    with smtp:
        assert "certificate verify failed" in send(password).stderr
        assert "535" in send("wrong", SSL_CERT_FILE=certificate).stderr
        assert send(password, SSL_CERT_FILE=certificate).returncode == 0
    assert [to for to, _ in smtp.received] == [["farmer@example.com"]]


@pytest.mark.django_db(transaction=True)
def test_two_servers_and_a_worker_are_one_site_behind_nginx(
    tmp_path, production, facility, signer, viewer
):
    port, web_ports, smtp = free_port(), [free_port(), free_port()], MailServer()
    nginx, site = nginx_command(tmp_path, port, web_ports), f"https://127.0.0.1:{port}"
    production |= {
        "AER_SITE_URL": site,
        "DJANGO_SETTINGS_MODULE": "tests.support.failing_download",
        "DATABASE_URL": url_of_the_test_database(),
        "AER_EMAIL_URL": f"smtp://127.0.0.1:{smtp.controller.port}",
    }
    signer.password = LeanArgon2Hasher().encode(PASSWORD, secrets.token_hex(16))
    signer.save()  # The real servers do not know the test run's quick hasher.
    logs = [tmp_path / f"web-{each}.log" for each in web_ports]
    farmer, stranger = (Visitor(site, tmp_path / "certificate.pem") for _ in range(2))

    with ExitStack() as stack:
        first, _ = (
            stack.enter_context(serving(each, log, "--no-worker", **production))
            for each, log in zip(web_ports, logs, strict=True)
        )
        stack.enter_context(running(nginx, tmp_path / "nginx.log"))
        wait_for(lambda: is_listening(port), "nginx")

        farmer.submit("/accounts/login/?next=/account/", login=signer.email, password=PASSWORD)
        assert {cookie.name for cookie in farmer.cookies.cookiejar if cookie.secure} >= {
            "csrftoken",
            "sessionid",
        }
        assert all('"route": "accounts/login/"' in log.read_text() for log in logs)

        # The extra request makes the tries alternate between the servers.
        for _ in range(6):
            stranger.open(f"{site}/healthz").close()
            answer = stranger.submit("/accounts/login/", login=viewer.email, password="wrong")
        assert "Too many wrong tries" in answer

        # nginx answers 502 if the connection breaks before it has passed anything on.
        with pytest.raises((IncompleteRead, HTTPError), match=r"IncompleteRead|502"):
            stranger.open(f"{site}/download?typed=farmer@example.com").read()

        first.terminate()
        assert first.wait() == 0
        page = farmer.open(f"{site}/account/")
        assert signer.email in page.read().decode()
        assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
        farmer.submit(f"/facilities/{facility.pk}/people/", email="new@example.com", role="viewer")

    with smtp:
        assert run_aer("worker", "--once", **production).returncode == 0
    [(_, invitation)] = smtp.received
    assert f"{site}/join/" in invitation.get_content()
    assert not any("example.com" in log.read_text() for log in logs)
    logged = [line for log in logs for line in log.read_text().splitlines() if "failed" in line]
    assert [json.loads(line)["error"] for line in logged] == ["ValueError"]
