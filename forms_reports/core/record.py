"""The copy of record: what was signed, by whom and when, as one JSON file."""

import hashlib
from dataclasses import dataclass
from functools import cache
from typing import Literal

from pydantic import TypeAdapter

from forms_reports.core.printout import Printout, Signature, Signing
from forms_reports.core.statement import Statement


@dataclass(frozen=True)
class Record:
    """The statement names each attachment by its hash, so the record's hash covers them too."""

    format: Literal[1]
    agency_name: str
    signing: Signing
    statement: Statement

    def printout(self, sha256: str) -> Printout:
        signature = Signature(**vars(self.signing), sha256=sha256)
        return Printout(self.statement, self.agency_name, signature)


@cache
def record_format() -> TypeAdapter[Record]:
    """Built on first use: most commands never read or write a record."""
    return TypeAdapter(Record)


@cache
def statement_format() -> TypeAdapter[Statement]:
    return TypeAdapter(Statement)


def sha256_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
