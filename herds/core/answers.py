"""Answers to a file's questions, typed as `WORDING=MEANING`."""

from collections.abc import Iterable, Mapping

from aer.core.errors import BadInput
from emissions.core.editions import AddedClass
from herds.core.headings import CLASSES
from herds.core.reader import read_herds
from herds.core.records import HerdFile
from herds.core.remarks import Question, Unanswered


def parse_answers(lines: Iterable[str], prefix: str = "--map ") -> dict[str, str]:
    """`prefix` is what the user types before each."""
    mapping = {}
    for line in lines:
        wording, _, meaning = line.rpartition("=")
        if not wording:
            raise BadInput(
                f"{prefix}{line}: write it as HEADING=MEANING, such as Springers=heifers"
            )
        mapping[wording] = meaning.strip()
    return mapping


def read_or_ask(
    content: bytes,
    year: str | int | None,
    mapping: Mapping[str, str],
    added: Iterable[AddedClass] = (),
) -> HerdFile:
    """For a command: each question comes with the option that answers it."""
    try:
        return read_herds(content, year=year, mapping=mapping, added=added)
    except Unanswered as error:
        raise BadInput(*with_how_to_answer(error, '--map "{}"')) from None


def with_how_to_answer(error: Unanswered, form: str) -> list[str]:
    asked = [f"{each.text} {_how_to_answer(each, form)}" for each in error.questions]
    return [*asked, *error.problems[len(asked) :]]


def _how_to_answer(question: Question, form: str) -> str:
    key = question.key.lower()
    if len(question.options) == 1:
        return f"Answer with {form.format(f'{key}={question.options[0]}')}."
    likely = ", ".join(question.likely or CLASSES)
    meanings = (
        f"one of {', '.join(question.options)}"
        if question.options
        else f"{likely}, ignore or the like"
    )
    return f"Answer with {form.format(f'{key}=MEANING')}, where MEANING is {meanings}."
