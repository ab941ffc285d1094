"""A year's accepted reports as one CERS file, or as the two documents that EPA takes."""

from collections.abc import Iterator

from django import forms
from django.utils import timezone

from district.forms import TextField
from emissions.models import ReportingYear
from facilities.models import Facility
from forms_reports.core.statement import Statement
from forms_reports.exports import CersWriter, Sender
from forms_reports.exports.cers_documents import DataCategory, Envelope
from forms_reports.filing.positions import accepted_statements, with_blanks_filled

# How many reports one page checks.
LOOKED_OVER = 200
CATEGORIES = {category.name.lower(): category for category in DataCategory}


class SenderForm(forms.Form):
    user_identifier = TextField(label="Your EPA user identifier", max_length=100, required=False)
    program_system_code = TextField(
        label="The district's program system code",
        max_length=20,
        required=False,
        help_text="EPA assigns both. Only the single file can do without them.",
    )
    production = forms.BooleanField(
        label="Address the two documents to EPA's production system",
        required=False,
        help_text="Otherwise they are addressed to its QA environment. Try that first.",
    )

    def clean(self) -> None:
        if self.data.get("download") in CATEGORIES:
            for name in ("user_identifier", "program_system_code"):
                if self.cleaned_data.get(name) == "":
                    self.add_error(name, "EPA takes no document without this.")

    def sender(self) -> Sender:
        return Sender(
            self.cleaned_data["user_identifier"], self.cleaned_data["program_system_code"]
        )

    def envelope(self, author: str, organization: str) -> Envelope | None:
        """For the button that was pressed. The whole file has none."""
        if not (category := CATEGORIES.get(self.data.get("download", ""))):
            return None
        now = timezone.localtime()
        return Envelope(category, author, organization, now, self.cleaned_data["production"])


def year_cers(
    year: ReportingYear, sender: Sender, envelope: Envelope | None = None
) -> Iterator[bytes]:
    writer = CersWriter(year.data, year.edition.data, sender)
    sites = (writer.site(statement) for _, statement in statements_to_send(year))
    return writer.document(sites, envelope=envelope)


def statements_to_send(
    year: ReportingYear, most: int | None = None, skip: int = 0
) -> Iterator[tuple[Facility, Statement]]:
    for facility, statement in accepted_statements(year.key, most, skip):
        yield facility, with_blanks_filled(statement, facility)
