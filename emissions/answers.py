"""Which of the site's questions a farm has answered, and which figures it has yet to confirm.

Neither is part of the report's data: a report file has no such state, and none of it is signed.
Call the functions that write inside `editing`.
"""

from collections.abc import Iterable, Mapping

from emissions.core.editions import Edition
from emissions.core.figures import Mark, figure_key, figures_of
from emissions.core.herd import processes_by_kind
from emissions.core.report import ReportData, reference
from emissions.core.terms import AnimalKind
from emissions.models import Report, Status


def manure_question(kind: AnimalKind) -> str:
    return f"{kind}_manure"


def record_answers(report: Report, answers: Mapping[str, bool | str]) -> None:
    if (merged := {**report.answers, **answers}) != report.answers:
        report.answers = merged
        report.save(update_fields=["answers"])


def unconfirmed_figures(report: Report, data: ReportData) -> dict[str, Mark]:
    """By `figure_key`. A signed report has none: its signer has vouched for them all."""
    if not (report.unconfirmed and report.is_editable):
        return {}
    present = figures_of(data, report.edition)
    return {key: Mark(mark) for key, mark in report.unconfirmed.items() if key in present}


def confirm_figures(report: Report, data: ReportData, keys: Iterable[str] | None = None) -> None:
    """Take the marks off these figures, or off all. Confirming "no practice" answers for it."""
    confirmed = set(report.unconfirmed if keys is None else keys) & set(report.unconfirmed)
    if confirmed:
        kinds = _manure_keys(data, report.edition).items()
        record_answers(report, {manure_question(k): True for k, own in kinds if own <= confirmed})
        drop_marks(report, confirmed)


def drop_marks(report: Report, keys: set[str]) -> None:
    if not keys.isdisjoint(report.unconfirmed):
        report.unconfirmed = {k: mark for k, mark in report.unconfirmed.items() if k not in keys}
        report.save(update_fields=["unconfirmed"])


def herd_is_permitted(report: Report) -> bool:
    """Whether a new herd goes on Form B4 or on B4U."""
    return bool(report.answers.get("permit", True))


def is_manure_answered(report: Report, data: ReportData, kind: AnimalKind) -> bool:
    """Whether "no practice" is what this farm said, this year or last, and not just a blank."""
    pairs = processes_by_kind(data, report.edition).get(kind, [])
    marks = (report.unconfirmed.get(figure_key(reference(*pair), "disposal")) for pair in pairs)
    return bool(pairs) and (
        report.status != Status.DRAFT
        or report.answers.get(manure_question(kind), False)
        or any(process.disposal for _, process in pairs)
        or Mark.COPIED in marks
    )


def reopen_manure_questions(report: Report, before: ReportData, after: ReportData) -> None:
    """An answer about animals that were since removed does not stand for new ones of their kind."""
    had, has = (processes_by_kind(data, report.edition) for data in (before, after))
    questions = (manure_question(kind) for kind in has if kind not in had)
    record_answers(
        report, {question: False for question in questions if question in report.answers}
    )


def manure_unanswered(report: Report, data: ReportData) -> list[AnimalKind]:
    """The animals that get no control only because nobody has said where their manure goes."""
    return [
        kind
        for kind, pairs in processes_by_kind(data, report.edition).items()
        if any(process.throughput for _, process in pairs)
        and not is_manure_answered(report, data, kind)
    ]


def _manure_keys(data: ReportData, edition: Edition) -> dict[AnimalKind, set[str]]:
    return {
        kind: {figure_key(reference(*pair), "disposal") for pair in pairs}
        for kind, pairs in processes_by_kind(data, edition).items()
    }
