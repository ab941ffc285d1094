from functools import cache

from pydantic import TypeAdapter

from forms_reports.core.record import Record
from forms_reports.core.statement import Statement


@cache
def record_format() -> TypeAdapter[Record]:
    """Use `read_record` and `write_record`."""
    return TypeAdapter(Record)


@cache
def statement_format() -> TypeAdapter[Statement]:
    """Use `read_assessment` and `write_assessment`."""
    return TypeAdapter(Statement)
