from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from emissions.models import ReportingYear
from facilities.models import Facility
from herds.core.columns import Column
from herds.core.grids import MAX_FILE_MB
from herds.core.headings import ANIMALS, Meaning
from herds.core.reader import Layout
from herds.models import Choice

UNANSWERED = ("", "Choose one")
MOST_QUESTIONS = 300


class YearForm(forms.Form):
    year = forms.ModelChoiceField(
        ReportingYear.objects.none(),
        label="Reporting year",
        required=False,
        empty_label="The year that the file gives",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field = self.fields["year"]
        assert isinstance(field, forms.ModelChoiceField)
        field.queryset = ReportingYear.objects.begun()
        field.help_text = f"A file that gives no year is taken as {field.queryset.in_season()}."


class UploadForm(YearForm):
    field_order = ["file", "year"]
    file = forms.FileField(
        label="Herd file",
        help_text=f"CSV, Excel (xlsx or xls) or OpenDocument (ods), up to {MAX_FILE_MB} MB.",
        error_messages={"required": "Choose a file.", "empty": "The file is empty."},
    )

    def clean_file(self) -> UploadedFile:
        file = self.cleaned_data["file"]
        if file.size > MAX_FILE_MB * 2**20:
            raise forms.ValidationError(f"The file is larger than {MAX_FILE_MB} MB, the limit.")
        return file


class ColumnsForm(YearForm):
    """A question for each column, and for each class of animal that is not known."""

    def __init__(self, *args: Any, layout: Layout, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.keys: dict[str, str] = {}
        self.questions: list[forms.BoundField] = []
        self.settled: list[forms.BoundField] = []
        self.guesses: dict[str, str] = {}
        mapping, unaided = layout.mapping, layout.without_mapping()
        in_doubt = unaided.columns_in_doubt
        for number, column in enumerate(unaided.columns[:MOST_QUESTIONS]):
            self._ask_about_column(f"column_{number}", column, column.key in in_doubt, mapping)
        kinds = [(m.value, m.label) for m in (*ANIMALS, Meaning.OTHER_ANIMALS)]
        for number, name in enumerate(layout.unknown_classes[:MOST_QUESTIONS]):
            field = forms.ChoiceField(
                label=f"Rows of “{name}”",
                choices=[UNANSWERED, *kinds, (Meaning.IGNORE.value, "Leave these rows out")],
                initial=mapping.get(name),
                required=False,  # They may come from a column that is being corrected now.
            )
            self.questions.append(self._add(f"class_{number}", name, field))

    def _ask_about_column(
        self, name: str, column: Column, in_doubt: bool, mapping: dict[str, Meaning]
    ) -> None:
        if not in_doubt:
            self.guesses[name] = column.meaning or Meaning.IGNORE
        field = forms.ChoiceField(
            label=column.key,
            help_text=f"Such as: {'; '.join(column.samples)}" if column.samples else "Empty",
            choices=[UNANSWERED] * in_doubt + Meaning.choices(),
            initial=mapping.get(column.key) or self.guesses.get(name),
            error_messages={"required": "Say what this column holds, or leave it out."},
        )
        (self.questions if in_doubt else self.settled).append(self._add(name, column.key, field))

    def _add(self, name: str, key: str, field: forms.Field) -> forms.BoundField:
        self.fields[name], self.keys[name] = field, key
        return self[name]

    def mapping(self) -> dict[str, str]:
        """Only what the user said: a guess left alone stays a guess, with its checks."""
        answers = {name: self.cleaned_data[name] for name in self.keys}
        return {
            self.keys[name]: answer
            for name, answer in answers.items()
            if answer and answer != self.guesses.get(name)
        }


class RowChoiceForm(forms.Form):
    """Sent by one of a row's buttons: a facility to link, or another choice."""

    facility = forms.ModelChoiceField(Facility.objects.none(), required=False)
    choice = forms.ChoiceField(
        choices=[(choice, choice) for choice in (Choice.CREATE, Choice.SKIP, Choice.OPEN)],
        required=False,
    )

    def __init__(self, *args: Any, facilities: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["facility"].queryset = facilities  # type: ignore[attr-defined]


class SearchForm(forms.Form):
    q = forms.CharField(label="Name, address or ID", required=False, max_length=100)
