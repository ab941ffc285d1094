"""Finding out why the database cannot be reached."""

from django.core.management.base import CommandError
from django.db import connection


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
