"""Text that is English wherever it is stored, and in the reader's language wherever it is shown."""

from collections.abc import Callable, Iterable
from datetime import date
from html import escape
from sys import intern
from typing import Any, ClassVar, Self


class English:
    """How a message is put into words. `aer.language` has the same for the reader's language."""

    def template(self, message: "Message") -> str:
        return message.template

    def day(self, day: date) -> str:
        return f"{day:%B} {day.day}, {day.year}"


class Message(str):
    """An English sentence that keeps its template and its values.

    To a record, a log, a command or an f-string it is the English text. A page shows it in the
    reader's language, as it does any value that is a Message or a date. Other values, such as what
    a user typed, are never translated.
    """

    __slots__ = ("case", "forms", "template", "values")  # A large import holds 100,000 at once.

    reader: ClassVar[English] = English()

    template: str
    values: dict[str, Any]
    forms: tuple[str, str, int] | None  # Singular, plural and the count that chooses.
    case: Callable[[str], str]

    def __new__(cls, template: str, /, **values: Any) -> Self:
        message = super().__new__(cls, _filled(template, values, English()))
        message.template, message.values, message.forms, message.case = template, values, None, str
        return message

    def in_words(self, language: English | None = None) -> str:
        language = language or Message.reader
        return self.case(_filled(language.template(self), self.values, language))

    def lower(self) -> "Message":
        return self._recased(str.lower)

    def capitalize(self) -> "Message":
        return self._recased(str.capitalize)

    def upper_first(self) -> "Message":
        """Unlike `capitalize`, it leaves the other letters as they are."""
        return self._recased(_upper_first)

    def lower_first(self) -> "Message":
        return self._recased(_lower_first)

    def _recased(self, case: Callable[[str], str]) -> "Message":
        message = str.__new__(Message, case(self))
        message.template, message.values = "{text}", {"text": self}
        message.forms, message.case = None, case
        return message

    def __str__(self) -> str:
        return self  # So that it lives through `str(error)` and a template's filters.

    def __html__(self) -> str:
        return escape(self.in_words())


def counted(singular: str, plural: str, count: int, /, **values: Any) -> Message:
    """A message in the form that suits `count`, which both forms may show as `{count}`."""
    message = Message(singular if count == 1 else plural, **{"count": f"{count:,}", **values})
    message.forms = (singular, plural, count)
    return message


def joined(separator: str, parts: Iterable[object]) -> Message:
    """Like `separator.join`, leaving out empty parts. Each part keeps its own language."""
    values = {intern(f"part{number}"): part for number, part in enumerate(filter(None, parts))}
    return Message(intern(separator.join(f"{{{name}}}" for name in values)), **values)


def either(parts: Iterable[object]) -> Message:
    return joined(" ", [word for part in parts for word in (Message("or"), part)][1:])


def in_words(text: object) -> str:
    """For where no HTML template does it: an attribute built in Python, a mail, a flash message."""
    words = str(text)  # An object may name itself with a Message.
    return words.in_words() if isinstance(words, Message) else words


def _upper_first(text: str) -> str:
    return text[:1].upper() + text[1:]


def _lower_first(text: str) -> str:
    return text[:1].lower() + text[1:]


def _filled(template: str, values: dict[str, Any], language: English) -> str:
    if not values:
        return template
    return template.format_map({name: _worded(value, language) for name, value in values.items()})


def _worded(value: Any, language: English) -> Any:
    if isinstance(value, Message):
        return value.in_words(language)
    return language.day(value) if type(value) is date else value
