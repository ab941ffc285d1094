"""The latest earlier report that a facility signed.

Signed reports belong to `forms_reports`, which is above this app and supplies the reader.
"""

from collections.abc import Callable
from typing import NamedTuple

from emissions.core.checks import CheckedReport
from emissions.models import Report


class LastSigned(NamedTuple):
    """The two differ only where the district has assessed the report after an audit."""

    as_signed: CheckedReport
    in_force: CheckedReport


Reader = Callable[[Report], LastSigned | None]
_reader: Reader


def read_with(reader: Reader) -> None:
    global _reader
    _reader = reader


def last_signed_before(report: Report) -> LastSigned | None:
    return _reader(report)
