"""Reads the settings from the environment. An error names the variable and never its value.

Values are taken as typed. django-environ only parses URLs here, because its readers take a value
that starts with `$` for the name of another variable.
"""

import os
import warnings
from collections.abc import Callable
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured
from django.core.mail.message import sanitize_address
from environ import Env

SQLITE, POSTGRESQL = "django.db.backends.sqlite3", "django.db.backends.postgresql"

SMTP_PORTS = {"smtp": 25, "smtp+tls": 25, "smtp+ssl": 465}
YES, NO = ("1", "true", "yes", "y", "on", "ok"), ("0", "false", "no", "n", "off")

T = TypeVar("T")


def _read(name: str, parse: Callable[[str], T], default: T, expected: str) -> T:
    text = os.environ.get(name, "").strip()
    try:
        with warnings.catch_warnings(action="ignore"):
            return parse(text) if text else default
    except (ValueError, KeyError, ImproperlyConfigured):
        raise ImproperlyConfigured(f"{name} must be {expected}") from None


def flag(name: str) -> bool:
    answers = dict.fromkeys(YES, True) | dict.fromkeys(NO, False)
    return _read(name, lambda text: answers[text.lower()], False, "true or false")


def number(name: str, default: int, least: int = 0) -> int:
    def parse(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise ValueError
        return int(text)

    return _read(name, parse, default, f"a whole number, {least} or more")


def log_level(default: str) -> str:
    levels = {"info": "INFO", "warning": "WARNING", "error": "ERROR"}
    return _read("AER_LOG_LEVEL", lambda text: levels[text.lower()], default, " or ".join(levels))


def site_url() -> str:
    def parse(text: str) -> str:
        url = urlsplit(text.rstrip("/"))
        if url.scheme not in ("http", "https") or not url.hostname or url.path or url.port == 0:
            raise ValueError
        return f"{url.scheme}://{url.netloc.lower()}"

    expected = "an address with no path, like https://aer.example.org"
    return _read("AER_SITE_URL", parse, "http://127.0.0.1:8000", expected)


def allowed_hosts() -> list[str]:
    text = os.environ.get("AER_ALLOWED_HOSTS", "localhost,127.0.0.1,[::1]")
    return text.replace(",", " ").split()


def trusted_proxies() -> list[IPv4Network | IPv6Network]:
    return _read(
        "AER_TRUSTED_PROXIES",
        lambda text: [ip_network(part.strip()) for part in text.split(",")],
        [],
        "addresses or networks with commas between, like 127.0.0.1,10.0.0.0/8",
    )


def mail_server() -> dict[str, Any]:
    def parse(text: str) -> dict[str, Any]:
        url = urlsplit(text)
        if url.scheme not in SMTP_PORTS or not url.hostname:
            raise ValueError
        return Env.email_url_config(text) | {"EMAIL_PORT": url.port or SMTP_PORTS[url.scheme]}

    return _read("AER_EMAIL_URL", parse, {}, "like smtp+tls://user:password@host:587")


def mail_sender(default: str) -> str:
    def parse(text: str) -> str:
        sanitize_address(text, "utf-8")  # Raises now what every message would raise later.
        return text

    return _read("AER_EMAIL_FROM", parse, default, "one address, like aer@example.org")


def sign_on_providers() -> dict[str, Any]:
    """allauth's SOCIALACCOUNT_PROVIDERS. Empty unless the agency has an OpenID Connect provider."""

    def parse(text: str) -> str:
        url = urlsplit(text)
        is_loopback = url.scheme == "http" and url.hostname in ("localhost", "127.0.0.1", "::1")
        if not (is_loopback or (url.scheme == "https" and url.hostname)):
            raise ValueError
        return text.rstrip("/")

    names = ("AER_OIDC_ISSUER", "AER_OIDC_CLIENT_ID", "AER_OIDC_CLIENT_SECRET")
    given = {name: os.environ.get(name, "").strip() for name in names}
    if not any(given.values()):
        return {}
    if missing := [name for name in names if not given[name]]:
        raise ImproperlyConfigured(f"{missing[0]} must be set with the other AER_OIDC settings")
    issuer = _read("AER_OIDC_ISSUER", parse, "", "an https address, like https://id.example.org")
    app = {
        "provider_id": "agency",
        "name": os.environ.get("AER_OIDC_NAME", "").strip() or "your agency account",
        "client_id": given["AER_OIDC_CLIENT_ID"],
        "secret": given["AER_OIDC_CLIENT_SECRET"],
        "settings": {"server_url": issuer, "oauth_pkce_enabled": True},
    }
    return {"openid_connect": {"APPS": [app]}}


def database_url() -> dict[str, Any]:
    def parse(text: str) -> dict[str, Any]:
        config = Env.db_url_config(text)
        if config["ENGINE"] not in (POSTGRESQL, SQLITE) or not config["NAME"]:
            raise ValueError
        return config

    return _read("DATABASE_URL", parse, {}, "like postgres://user:password@host:5432/name")


def database(config: dict[str, Any], fallback: Path, threads: int) -> dict[str, Any]:
    """`config`, or else SQLite at `fallback`, tuned for many threads."""
    if config.get("ENGINE") == POSTGRESQL:
        # Short waits: while PostgreSQL is away pages fail fast, and the pool soon finds it again.
        pool = {"min_size": 1, "max_size": threads + 2, "timeout": 5, "reconnect_timeout": 4}
        options = {"connect_timeout": 5, "pool": pool, **config.get("OPTIONS", {})}
        return {**config, "CONN_HEALTH_CHECKS": True, "OPTIONS": options}
    return {
        "ENGINE": SQLITE,
        "NAME": config.get("NAME", fallback),
        "CONN_MAX_AGE": None,
        "OPTIONS": {
            # A writer takes the lock as its transaction starts, so it waits and never fails.
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        },
    }
