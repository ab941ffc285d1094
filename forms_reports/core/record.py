"""The copy of record, and an assessment: each one JSON file that names its format.

Format 2 only adds keys to format 1, so one model reads both. A format that changes a key gets a
model of its own in the tables below, and the earlier ones stay.
"""

import hashlib
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Literal, TypeVar

from pydantic import AliasChoices, AliasPath, BaseModel, Field

from aer.core.errors import BadInput
from emissions.core.report import AttachmentData
from forms_reports.core.paper_entry import PaperEntry, Purpose
from forms_reports.core.pounds import FormRow
from forms_reports.core.printout import Printout, Signature, Signing
from forms_reports.core.statement import Statement
from forms_reports.core.stored_statement import Stored, StoredBForm, StoredStatement

FORMAT: Literal[2] = 2


@dataclass(frozen=True)
class Record:
    """The statement names each attachment by its hash, so the record's hash covers them too."""

    format: Literal[1, 2]
    agency_name: str
    signing: Signing
    statement: Statement

    def printout(self, sha256: str) -> Printout:
        signature = Signature(**vars(self.signing), sha256=sha256)
        return Printout(self.statement, self.agency_name, signature)


class StoredPaperEntry(Stored):
    purpose: Purpose
    keyed_by: str
    postmark: date | None
    scan: AttachmentData | None

    def restored(self) -> PaperEntry:
        return PaperEntry(self.purpose, self.keyed_by, self.postmark, self.scan)


class StoredSigning(Stored):
    version: int
    signer_name: str
    signer_email: str
    signed_at: datetime
    declaration: str
    preparer_name: str
    ready_at: datetime | None
    amendment_reason: str
    amount_enclosed: Decimal | None
    check_number: str
    signer_title: str = ""
    signer_phone: str = ""
    preparer_email: str = ""
    warnings: dict[str, str] | None = None
    paper: StoredPaperEntry | None = None
    translated_into: str = ""
    translated_declaration: str = ""

    def restored(self) -> Signing:
        return Signing(
            version=self.version,
            signer_name=self.signer_name,
            signer_email=self.signer_email,
            signed_at=self.signed_at,
            declaration=self.declaration,
            preparer_name=self.preparer_name,
            ready_at=self.ready_at,
            amendment_reason=self.amendment_reason,
            amount_enclosed=self.amount_enclosed,
            check_number=self.check_number,
            signer_title=self.signer_title,
            signer_phone=self.signer_phone,
            preparer_email=self.preparer_email,
            warnings=self.warnings,
            paper=self.paper.restored() if self.paper else None,
            translated_into=self.translated_into,
            translated_declaration=self.translated_declaration,
        )


class StoredRecord(Stored):
    format: Literal[1, 2]
    agency_name: str
    signing: StoredSigning
    statement: StoredStatement

    def restored(self) -> Record:
        return Record(
            format=self.format,
            agency_name=self.agency_name,
            signing=self.signing.restored(),
            statement=self.statement.restored(),
        )


class StoredAssessment(StoredStatement):
    """An assessment of format 1 has no `format` key."""

    format: Literal[1, 2] = 1


class _StoredRows(Stored, extra="ignore"):
    format: Literal[1, 2] = 1
    b_forms: dict[str, StoredBForm] = Field(
        validation_alias=AliasChoices(AliasPath("statement", "b_forms"), "b_forms")
    )


RECORD_FORMATS = {1: StoredRecord, 2: StoredRecord}
ASSESSMENT_FORMATS = {1: StoredAssessment, 2: StoredAssessment}


def write_record(record: Record) -> bytes:
    return _written(StoredRecord.model_validate(record))


def write_assessment(statement: Statement) -> bytes:
    return _written(StoredAssessment.model_validate(statement))


def read_record(content: bytes) -> Record:
    return _read(content, RECORD_FORMATS).restored()


def read_assessment(content: bytes) -> Statement:
    return _read(content, ASSESSMENT_FORMATS).restored()


def read_rows(content: bytes) -> list[FormRow]:
    """The `rows` of a record's or an assessment's statement, without reading the rest of it."""
    forms = _StoredRows.model_validate_json(content).b_forms
    return [row.restored() for form in forms.values() for row in form.rows]


def sha256_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class _Heading(BaseModel):
    format: int = 1


Model = TypeVar("Model", bound=Stored)


def _read(content: bytes, formats: dict[int, type[Model]]) -> Model:
    if (number := _Heading.model_validate_json(content).format) not in formats:
        raise BadInput(f"format: {number} was written by a later release of AER than this one")
    return formats[number].model_validate_json(content)


def _written(stored: Stored) -> bytes:
    return stored.model_copy(update={"format": FORMAT}).model_dump_json().encode()
