"""Checking that what is stored is whole, and that all that follows from it agrees with it."""

from collections.abc import Iterator

from billing.deposits.integrity import deposit_faults
from district.integrity.filings import filing_faults
from district.integrity.public_records import public_record_faults
from district.integrity.register import register_faults
from district.integrity.reported_herds import reported_herd_faults
from district.integrity.signed import signed_faults
from district.integrity.storage import database_faults, file_faults
from district.integrity.tallies import tally_faults


def all_faults() -> Iterator[str]:
    """On a site that is in use, read these inside `district.backups.snapshot.snapshot`."""
    yield from source_faults()
    yield from derived_faults()


def source_faults() -> Iterator[str]:
    for check in (
        database_faults,
        file_faults,
        signed_faults,
        filing_faults,
        deposit_faults,
        register_faults,
    ):
        yield from check()


def derived_faults() -> Iterator[str]:
    """In the rows that `district.integrity.mending` can make again from the rest."""
    for check in (tally_faults, public_record_faults, reported_herd_faults):
        yield from check()
