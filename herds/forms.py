from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from xlsxwriter.utility import xl_col_to_name

from aer.core.messages import Message, joined
from emissions.models import ReportingYear
from facilities.models import Facility
from herds.core.columns import Column
from herds.core.grids import MAX_FILE_MB
from herds.core.headings import NOT_OF_COLUMNS, Meaning
from herds.core.reader import Layout
from herds.core.remarks import OWN_KEYS, Question
from herds.core.words import squeezed
from herds.models import Choice

UNANSWERED = ("", Message("Choose one"))
MOST_QUESTIONS = 300

_AS_ANSWERS = {
    Meaning.IGNORE: Message("Leave these out"),
    Meaning.NAME: Message("It names a facility"),
    Meaning.PEN: Message("It is a pen or house, to be added to the others"),
}


class YearForm(forms.Form):
    year = forms.ModelChoiceField(
        ReportingYear.objects.none(),
        label=Message("Reporting year"),
        required=False,
        empty_label=Message("The year that the file gives"),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field = self.fields["year"]
        assert isinstance(field, forms.ModelChoiceField)
        field.queryset = ReportingYear.objects.begun()
        field.help_text = Message(
            "A file that gives no year is taken as {year}.", year=str(field.queryset.in_season())
        )


class UploadForm(YearForm):
    field_order = ["file", "year"]
    file = forms.FileField(
        label=Message("Herd file"),
        help_text=Message(
            "CSV, Excel (xlsx or xls) or OpenDocument (ods), up to {limit} MB.", limit=MAX_FILE_MB
        ),
        error_messages={
            "required": Message("Choose a file."),
            "empty": Message("The file is empty."),
        },
    )

    def clean_file(self) -> UploadedFile:
        file = self.cleaned_data["file"]
        if file.size > MAX_FILE_MB * 2**20:
            raise forms.ValidationError(
                Message("The file is larger than {limit} MB, the limit.", limit=MAX_FILE_MB)
            )
        return file


class ColumnsForm(YearForm):
    """The file's open questions, the answers so far, and how every other column was read."""

    def __init__(
        self, *args: Any, layout: Layout, counts_required: bool = True, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        meanings = [meaning for meaning in Meaning if meaning not in NOT_OF_COLUMNS]
        after = meanings.index(Meaning.OTHER_ANIMALS)
        meanings[after:after] = map(Meaning, layout.vocabulary.classes)
        self.column_choices = [(meaning.value, meaning.label) for meaning in meanings]
        self.keys: dict[str, str] = {}
        self.questions: list[forms.BoundField] = []
        self.settled: list[forms.BoundField] = []
        self.guesses: dict[str, str] = {}
        self.answers = {squeezed(key): meaning for key, meaning in layout.mapping.items()}
        remarks = layout.attempt(self.initial.get("year"), counts_required=counts_required).remarks
        asked = remarks.questions | remarks.answered
        unaided = layout.without_mapping()
        in_doubt = unaided.columns_in_doubt
        columns = {c.key: c for c in unaided.columns}
        columns |= {c.key: c for c in layout.columns if c.key not in columns}
        shown = {key for key, question in asked.items() if question.options}
        for number, column in enumerate(list(columns.values())[:MOST_QUESTIONS]):
            wording = column.key if column.meaning else column.wording
            if (key := squeezed(wording)) not in shown:
                shown.add(key)
                is_open = column.key in in_doubt or key in asked or key in self.answers
                self._ask_about_column(f"column_{number}", wording, column, is_open, asked.get(key))
        others = [question for question in asked.values() if question.options]
        others += [
            Question(key, Message("Your earlier answer."), (meaning,))
            for key, meaning in layout.mapping.items()
            if squeezed(key) not in shown
        ]
        for number, question in enumerate(others[:MOST_QUESTIONS]):
            self._ask(f"class_{number}", question)

    def _ask_about_column(
        self, name: str, wording: str, column: Column, is_open: bool, question: Question | None
    ) -> None:
        if not is_open:
            self.guesses[name] = column.meaning or Meaning.IGNORE
        first = (Meaning.IGNORE, *question.likely) if question else ()
        choices = sorted(self.column_choices, key=lambda choice: choice[0] not in first)
        examples = "; ".join(column.samples)
        samples = (
            Message("Such as: {examples}", examples=examples) if examples else Message("Empty")
        )
        field = forms.ChoiceField(
            label=wording
            if column.has_title or wording != column.key
            else Message("Column {letter}", letter=xl_col_to_name(column.index)),
            help_text=joined(" ", [question.text, samples]) if question else samples,
            choices=[UNANSWERED] * is_open + choices,
            initial=self.answers.get(squeezed(wording)) or self.guesses.get(name),
            error_messages={"required": Message("Say what this column holds, or leave it out.")},
        )
        (self.questions if is_open else self.settled).append(self._add(name, wording, field))

    def _ask(self, name: str, question: Question) -> None:
        field = forms.ChoiceField(
            label=Message(question.key) if question.key in OWN_KEYS else f"“{question.key}”",
            help_text=question.text,
            choices=[
                UNANSWERED,
                *((m.value, _AS_ANSWERS.get(m, m.label)) for m in question.options),
            ],
            initial=self.answers.get(squeezed(question.key)),
            required=False,  # It may come from a column that is being corrected now.
        )
        self.questions.append(self._add(name, question.key, field))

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
    q = forms.CharField(label=Message("Name, address or ID"), required=False, max_length=100)
