"""A year's accepted reports as one CERS file."""

from collections import deque
from collections.abc import Iterator

from django import forms

from district.forms import TextField
from emissions.models import ReportingYear
from forms_reports.core.statement import Statement
from forms_reports.exports import CersWriter, Sender
from forms_reports.exports.cers import NO_SENDER
from forms_reports.filing.positions import accepted_statements

# How many reports a page reads to tell what the file will leave out. The file itself tells all.
LOOKED_OVER = 200


class SenderForm(forms.Form):
    user_identifier = TextField(label="Your EPA user identifier", max_length=100, required=False)
    program_system_code = TextField(
        label="The district's program system code",
        max_length=20,
        required=False,
        help_text="EPA assigns both. Left blank, they are blank in the file.",
    )


def year_cers(year: ReportingYear, sender: Sender) -> Iterator[bytes]:
    return CersWriter(year.data, year.edition.data, sender).chunks(_accepted(year))


def foreseen_omissions(year: ReportingYear) -> list[str]:
    writer = CersWriter(year.data, year.edition.data)
    deque(writer.chunks(_accepted(year, LOOKED_OVER)), maxlen=0)
    return [omission for omission in writer.omissions if omission != NO_SENDER]


def _accepted(year: ReportingYear, most: int | None = None) -> Iterator[Statement]:
    return (statement for _, statement in accepted_statements(year.key, most))
