"""Connecting to PostgreSQL."""

from typing import Any
from weakref import WeakSet

from django.core.management.base import CommandError
from django.db import connection

_without_jit: WeakSet[Any] = WeakSet()


def require_database(returncode: int = 1) -> None:
    """Connects outside the pool, which would report only a timeout and not its cause."""
    if connection.vendor != "postgresql":
        return
    import psycopg

    try:
        psycopg.connect(**connection.get_connection_params()).close()
    except psycopg.Error as error:
        message = f"Cannot use the database in DATABASE_URL: {error}"
        raise CommandError(message, returncode=returncode) from None


def turn_jit_off(connection: Any, **signal: Any) -> None:
    """Once for each of the pool's connections. JIT spends seconds compiling the dashboard's counts.

    As a start-up option, PgBouncer would refuse it.
    """
    if connection.vendor == "postgresql" and connection.connection not in _without_jit:
        connection.connection.execute("SET jit = off")
        _without_jit.add(connection.connection)
