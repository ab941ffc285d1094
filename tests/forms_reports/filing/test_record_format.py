"""The stored formats, which every later release must read."""

import dataclasses
import json
from pathlib import Path

import pytest

from aer.core.errors import BadInput
from forms_reports.core import record, stored_statement
from forms_reports.core.record import (
    StoredAssessment,
    StoredRecord,
    read_assessment,
    read_record,
    record_format,
    write_assessment,
    write_record,
)
from tests.support.filing import sign

SCHEMAS = Path(__file__).parent / "schemas"


def keys_and_types(schema):
    """Without the prose, which may change."""
    if isinstance(schema, dict):
        prose = [key for key in ("title", "description") if isinstance(schema.get(key), str)]
        return {key: keys_and_types(value) for key, value in schema.items() if key not in prose}
    return list(map(keys_and_types, schema)) if isinstance(schema, list) else schema


def test_the_schema_is_the_one_that_is_pinned():
    """If this fails, the format has changed. Pin it anew only for an added key with a default."""
    schema = keys_and_types(StoredRecord.model_json_schema())

    assert schema == json.loads((SCHEMAS / "record-2.json").read_text())
    statement = schema["$defs"]["StoredStatement"]["properties"]
    assert list(StoredAssessment.model_fields) == [*statement, "format"]


def test_no_field_is_left_out_of_the_record():
    stored = {**vars(stored_statement), **vars(record)}
    pairs = [
        (stored[name], stored[name[6:]])
        for name in stored
        if name.startswith("Stored") and name[6:] in stored
    ]

    assert len(pairs) == 19
    for model, working in pairs:
        assert len(model.model_fields) == len(dataclasses.fields(working)), model


def test_a_record_and_an_assessment_read_back_whole(equipment_report, signer):
    content = sign(equipment_report, signer).record.content
    read = read_record(content)

    assert (json.loads(content)["format"], write_record(read)) == (2, content)
    assert record_format().validate_json(content) == read
    assessed = read_assessment(write_assessment(read.statement))
    assert (assessed, assessed.bill.history) == (read.statement, read.statement.bill.history)


@pytest.mark.parametrize("read", [read_record, read_assessment])
def test_a_later_format_is_named_and_never_guessed_at(read):
    with pytest.raises(BadInput, match="later release"):
        read(b'{"format": 3}')
