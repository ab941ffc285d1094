"""Fields and form behavior that the administrator's pages share."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest, QueryDict

from aer.core.documents import Standing, printable
from aer.core.errors import BadInput, Refused

MAX_UPLOAD_BYTES = 2**20
MAX_PROBLEMS = 30

STANDINGS = {
    Standing.PUBLISHED.value: "Published: read in an agency's document",
    Standing.DERIVED.value: "Derived: worked out from published figures",
    Standing.PROVISIONAL.value: "Provisional: still to be confirmed",
    Standing.ILLUSTRATIVE.value: "Illustrative: invented, and labeled so",
}
REAL_STANDINGS = {key: words for key, words in STANDINGS.items() if key != Standing.ILLUSTRATIVE}


class TextField(forms.CharField):
    """Drops the control characters that come with pasted text."""

    def to_python(self, value: Any) -> str | None:
        return super().to_python(printable(value) if isinstance(value, str) else value)


class DocumentField(forms.FileField):
    """An uploaded JSON file, cleaned to the document that `read` makes of it."""

    def __init__(self, read: Callable[[bytes], Any], **kwargs: Any) -> None:
        self.read = read
        widget = forms.FileInput(attrs={"accept": ".json,application/json"})
        super().__init__(widget=widget, error_messages={"required": "Choose a file."}, **kwargs)

    def clean(self, data: Any, initial: Any = None) -> Any:
        upload = super().clean(data, initial)
        if upload.size > MAX_UPLOAD_BYTES:
            raise ValidationError("The file is larger than 1 MB.")
        try:
            return self.read(upload.read())
        except BadInput as error:
            raise _as_validation_error(error) from None


class CarriedField(forms.Field):
    """A whole document, handed from one page to the next and checked again on arrival."""

    widget = forms.HiddenInput

    def __init__(self, read: Callable[[bytes], Any], **kwargs: Any) -> None:
        self.read = read
        super().__init__(**kwargs)

    def to_python(self, value: Any) -> Any:
        try:
            return self.read((value or "").encode())
        except BadInput as error:
            raise _as_validation_error(error) from None


class ShownField(forms.CharField):
    """Says what its page showed. Drawn again, it stands for what the page shows then."""

    widget = forms.HiddenInput

    def bound_data(self, data: Any, initial: Any) -> Any:
        return initial


def require_unchanged(present: object, shown: str, wanted: object) -> None:
    """Refuse to save over what the user has not seen. A second click wants what is there."""
    if digest(present) != shown and present != wanted:
        raise Refused(
            "Someone changed this after you opened the page, so nothing was saved. What you typed "
            "is still here. The activity log shows their change; save again to replace it."
        )


@contextmanager
def refusals_shown_on(form: forms.BaseForm) -> Iterator[None]:
    """A change that is refused becomes the form's error, and the view carries on to show it."""
    try:
        yield
    except Refused as refusal:
        form.add_error(None, str(refusal))
    except BadInput as error:
        form.add_error(None, _as_validation_error(error))


def digest(shown: object) -> str:
    return hashlib.sha256(repr(shown).encode()).hexdigest()


def _as_validation_error(error: BadInput) -> ValidationError:
    problems = [printable(problem)[:400] for problem in error.problems[:MAX_PROBLEMS]]
    if more := len(error.problems[MAX_PROBLEMS:]):
        problems.append(f"There are {more} more problems.")
    return ValidationError(problems)


def posted(request: HttpRequest) -> QueryDict | None:
    """What binds a form: even an empty POST does, and a GET never."""
    return request.POST if request.method == "POST" else None
