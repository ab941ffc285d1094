"""What reading a file turns up: problems, questions, warnings and notes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import reduce

from aer.core.errors import BadInput
from aer.core.messages import Message, joined
from herds.core.headings import Meaning
from herds.core.words import squeezed

# The keys of the questions that are about no one wording in the file.
REPEATED = Message("Repeated rows")
MISSING_MONTHS = Message("Missing months")
NO_CLASS = Message("Counts with no class")
NO_MONTH = Message("Counts with no month")
NO_FARM = Message("Counts with no farm")
NO_HEADINGS = Message("Counts above the headings")
NUMBERED = Message("Numbered columns")
NOT_PLAIN = Message("Money or percent")
HIDDEN = Message("Hidden counts")
CLOSED = Message("Closed farms")
OWN_KEYS = (
    NUMBERED, REPEATED, MISSING_MONTHS, NO_CLASS, NO_MONTH, NO_FARM, NO_HEADINGS, NOT_PLAIN, HIDDEN,
    CLOSED,
)  # fmt: skip

MONTHS = {
    1: Message("Jan"), 2: Message("Feb"), 3: Message("Mar"), 4: Message("Apr"),
    5: Message("May"), 6: Message("Jun"), 7: Message("Jul"), 8: Message("Aug"),
    9: Message("Sep"), 10: Message("Oct"), 11: Message("Nov"), 12: Message("Dec"),
}  # fmt: skip


@dataclass(frozen=True)
class Question:
    """`key` is the wording that an answer is given for, however many rows have it.

    With no `options` it is about a column, which may take any meaning, though some are `likely`.
    A `lasting` answer will hold for other files too.
    """

    key: str
    text: str
    options: tuple[Meaning, ...] = ()
    lasting: bool = False
    likely: tuple[Meaning, ...] = ()


class Unanswered(BadInput):
    """The file can be read once these questions have answers."""

    def __init__(self, questions: Iterable[Question], *problems: str) -> None:
        self.questions = tuple(questions)
        super().__init__(*(question.text for question in self.questions), *problems)


@dataclass
class Remarks:
    """A problem or an open question stops the reading, once all of them are known.

    `answers`, `questions` and `answered` are by squeezed key. `caveats` are what every farm in the
    file should be told.
    """

    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)
    answers: dict[str, Meaning] = field(default_factory=dict)
    questions: dict[str, Question] = field(default_factory=dict)
    answered: dict[str, Question] = field(default_factory=dict)

    def take_answers(self, mapping: Mapping[str, Meaning]) -> None:
        self.answers |= {squeezed(key): meaning for key, meaning in mapping.items()}

    def has_answer(self, key: str) -> bool:
        return bool(self.answers) and squeezed(key) in self.answers

    def ask(self, key: str, text: str, *options: Meaning, lasting: bool = False) -> Meaning | None:
        """The user's answer. Until there is one, the question stands."""
        answer = self.answers.get(squeezed(key))
        kept = self.answered if answer in options else self.questions
        kept.setdefault(squeezed(key), Question(key, text, options, lasting))
        return answer if answer in options else None

    def ask_about_column(self, key: str, text: str, *likely: Meaning, lasting: bool = True) -> None:
        """The answer changes the column's meaning, so the question does not come up again."""
        self.questions.setdefault(squeezed(key), Question(key, text, (), lasting, likely))

    def warn_every_farm(self, text: str) -> None:
        self.warnings.append(text)
        self.caveats.append(text)

    def stop_at_problems(self) -> None:
        problems = dict.fromkeys(self.problems)
        if self.questions:
            raise Unanswered(self.questions.values(), *problems)
        if problems:
            raise BadInput(*problems)


def quoted(value: object) -> str:
    text = str(value)
    return f'"{text if len(text) <= 60 else text[:57] + "..."}"'


def listed(items: Iterable[object]) -> str:
    *others, last = map(str, items)
    return (
        Message("{others} and {last}", others=joined(", ", others), last=last) if others else last
    )


def either(items: Iterable[str]) -> str:
    return reduce(lambda one, other: Message("{one} or {other}", one=one, other=other), items)
