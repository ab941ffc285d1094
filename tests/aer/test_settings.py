"""The settings, as `aer.settings` reads them from the environment."""

import os
import runpy

import pytest
from django.core.exceptions import ImproperlyConfigured

from aer import settings as aer_settings


@pytest.fixture
def read(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for name in list(os.environ):
        if name.startswith("AER_") or name == "DATABASE_URL":
            monkeypatch.delenv(name)
    monkeypatch.setenv("AER_DATA_DIR", "data")
    monkeypatch.setenv("OTHER", "1")

    def read(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        return runpy.run_path(aer_settings.__file__)

    return read


def test_a_dollar_sign_is_only_a_character(read, tmp_path):
    settings = read(
        AER_SECRET_KEY="$OTHER",
        AER_DATA_DIR="$OTHER",
        AER_ALLOWED_HOSTS="$OTHER, aer.example.org",
        AER_EMAIL_FROM="$OTHER@example.org",
        AER_EMAIL_URL="smtp://$OTHER:$OTHER@localhost",
        DATABASE_URL="postgres://$OTHER:$OTHER@localhost/aer",
    )
    assert settings["SECRET_KEY"] == settings["EMAIL_HOST_PASSWORD"] == "$OTHER"
    assert settings["DATABASES"]["default"]["PASSWORD"] == "$OTHER"
    assert settings["DATA_DIR"] == tmp_path / "$OTHER"
    assert settings["ALLOWED_HOSTS"] == ["127.0.0.1", "$OTHER", "aer.example.org"]
    assert settings["DEFAULT_FROM_EMAIL"] == "$OTHER@example.org"


@pytest.mark.parametrize(
    ("text", "means"), [("True", True), ("1", True), ("off", False), ("", False)]
)
def test_a_flag_is_read_in_its_usual_spellings(read, text, means):
    assert read(AER_DEBUG=text)["DEBUG"] is means


@pytest.mark.parametrize(
    ("url", "port"),
    [
        ("smtp://localhost", 25),
        ("smtp+tls://localhost", 25),
        ("smtp+ssl://localhost", 465),
        ("smtp+ssl://localhost:2465", 2465),
    ],
)
def test_each_kind_of_mail_server_has_its_own_port(read, url, port):
    assert read(AER_EMAIL_URL=url)["EMAIL_PORT"] == port


def test_the_mail_server_gets_the_ten_minutes_that_smtp_allows_it(read):
    assert read()["EMAIL_TIMEOUT"] >= 600


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "hidden"),
        ("DATABASE_URL", "mysql://aer:hidden@localhost/aer"),
        ("DATABASE_URL", "postgres://aer:hidden@localhost:port/aer"),
        ("AER_EMAIL_URL", "hidden@localhost"),
        ("AER_EMAIL_URL", "smtp://aer:hidden@"),
        ("AER_EMAIL_FROM", "hidden@example.org, another@example.org"),
        ("AER_SITE_URL", "aer.example.org"),
        ("AER_SITE_URL", "https://example.org/aer"),
        ("AER_TRUSTED_PROXIES", "nginx"),
        ("AER_RATE_FACTOR", "-1"),
        ("AER_SESSION_HOURS", "0"),
        ("AER_SESSION_HOURS", "$OTHER"),
        ("AER_DEBUG", "$OTHER"),
        ("AER_DEMO", "ture"),
    ],
)
def test_a_mistyped_setting_is_named_and_its_value_is_not(read, name, value):
    with pytest.raises(ImproperlyConfigured, match=f"^{name} must be") as error:
        read(**{name: value})
    assert "hidden" not in str(error.value)
