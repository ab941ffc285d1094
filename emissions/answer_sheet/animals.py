"""Head counts, and how the manure and the dust are handled."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from django.urls import reverse
from django.utils.functional import cached_property

from aer.core.decimals import ZERO, figure, total
from aer.core.messages import Message, joined
from emissions.answer_sheet.rows import Answer, listed, yes_or_no
from emissions.answers import manure_unanswered
from emissions.core.averages import basis_of
from emissions.core.calculation import ProcessResult
from emissions.core.checks import CheckedReport, Place, Step
from emissions.core.figures import figure_key
from emissions.core.herd import (
    FEED,
    count_of,
    flush_states,
    in_worksheet_order,
    line_of,
    manure_field,
)
from emissions.core.report import ProcessData
from emissions.core.terms import AnimalClass, AnimalKind
from emissions.core.units import Unit
from emissions.links import finding_url
from emissions.questions import a_year_earlier, amount_of
from emissions.workspace import Workspace


@dataclass(frozen=True)
class _Herd:
    """One report's livestock processes, by the worksheet's lines."""

    report: CheckedReport | None

    @cached_property
    def lines(self) -> dict[str, list[ProcessResult]]:
        lines = defaultdict(list)
        for result in self.report.results if self.report else ():
            if self.report and (line := line_of(result.process, self.report.edition)):
                lines[line].append(result)
        return {line: lines[line] for line in in_worksheet_order(lines)}

    def count(self, line: str) -> str:
        if not self.report or line not in self.lines:
            return Message("None")
        counts = [count_of(result.process, self.report.edition) for result in self.lines[line]]
        if all(count is None for count in counts):
            return Message("Not entered")
        amount = figure(total(count or ZERO for count in counts))
        return joined(" ", (amount, line == FEED and Unit.TON.label))

    def manure(self, process: ProcessData) -> str:
        names = {p.key: p.title for p in self.report.edition.practices} if self.report else {}
        if len(process.disposal) > 1:
            # The largest first: PostgreSQL does not keep the order in which they were given.
            shares = sorted(process.disposal.items(), key=lambda each: (-each[1], each[0]))
            return listed(
                *(joined(", ", (names.get(key, key), f"{figure(share)}%")) for key, share in shares)
            )
        return next(
            (names.get(key, key) for key in process.disposal), Message("No listed practice")
        )


@dataclass(frozen=True)
class _Practice:
    """A question that has an answer for each process, but usually the same for all.

    `said` gives a process's answer, or nothing where the question is not about that process.
    """

    label: str
    part: str
    worksheet_field: str
    process_field: tuple[Step, str]
    said: Callable[[_Herd, str, ProcessData], str]


def answers(workspace: Workspace) -> Iterator[Answer]:
    herd, before = _Herd(workspace.current), _Herd(workspace.previous)
    for line in in_worksheet_order([*herd.lines, *before.lines]):
        yield from _counts(workspace, line, herd, before)
    if not herd.lines and not before.lines:
        yield Answer(Message("Animals"), Message("None"), _on_worksheet(workspace, ""))
    yield from _practices(workspace, FLUSHING, herd, before)
    unanswered = manure_unanswered(workspace.report, workspace.data)
    for kind in workspace.current.kinds:
        evidence = workspace.data.manure_evidence.get(kind)
        for row in _practices(workspace, _manure(kind), herd, before):
            row.is_unanswered = kind in unanswered
            row.note = evidence.destination if evidence else ""
            row.evidence_url = reverse(
                "emissions:manure_evidence", args=[workspace.report.pk, kind]
            )
            row.topics += (f"{Step.HERD}:{manure_field(kind, 'destination')}",)
            yield row
    yield from _practices(workspace, DUST, herd, before)


def animals_name(report: CheckedReport, result: ProcessResult) -> str:
    """Such as "Milking cows". Where several processes count them, it says which this is."""
    line = line_of(result.process, report.edition) or ""
    if sum(line_of(other.process, report.edition) == line for other in report.results) == 1:
        return _name_of_line(line)
    return joined(", ", (_name_of_line(line), result.process.name or result.reference))


def _name_of_line(line: str) -> str:
    return Message("Bird feed") if line == FEED else AnimalClass(line).label


def _counts(workspace: Workspace, line: str, herd: _Herd, before: _Herd) -> Iterator[Answer]:
    results, topic = herd.lines.get(line, []), f"{Step.HERD}:{line}"
    earlier = before.count(line) if before.report else ""
    if not results:
        url = _on_worksheet(workspace, line)
        yield Answer(_name_of_line(line), Message("None"), url, earlier=earlier, topics=(topic,))
    for result in results:
        process, row = result.process, result.reference
        bands = (
            Message("{band} months: {head}", band=band, head=figure(head))
            for band, head in process.age_bands.items()
        )
        basis = basis_of(process)
        answer = Answer(
            animals_name(workspace.current, result),
            herd.count(line),
            _on_worksheet(workspace, line),
            note=listed(
                basis and Message("Average of {basis}", basis=basis),
                *bands,
                process.upset and Message("An upset"),
            ),
            earlier=earlier,
            figures=(figure_key(row, "throughput"),),
            topics=(topic, row, f"ES{result.source_number}"),
        )
        if len(results) > 1:
            was = a_year_earlier(result, before.report)
            answer.value, answer.earlier = amount_of(result), amount_of(was) if was else ""
            place = Place.in_process(result, Step.THROUGHPUT, "amount")
            answer.url = finding_url(workspace.report.pk, place)
        yield answer


def _practices(
    workspace: Workspace, practice: _Practice, herd: _Herd, before: _Herd
) -> Iterator[Answer]:
    """One row where the processes agree, and otherwise one for each."""

    def replies(of: _Herd) -> list[tuple[ProcessResult, str]]:
        pairs = ((line, result) for line, results in of.lines.items() for result in results)
        return [(r, words) for line, r in pairs if (words := practice.said(of, line, r.process))]

    def row(label: str, value: str, url: str, was: str, *about: ProcessResult) -> Answer:
        return Answer(
            label,
            value,
            url,
            earlier=Message("same") if was == value else was,
            figures=tuple(figure_key(result.reference, practice.part) for result in about),
            topics=(
                f"{Step.HERD}:{practice.worksheet_field}",
                *(f"{result.reference}:{practice.process_field[1]}" for result in about),
            ),
        )

    now, then = replies(herd), replies(before)
    if len({words for _, words in now}) == 1:
        was = joined(" / ", dict.fromkeys(words for _, words in then))
        url = _on_worksheet(workspace, practice.worksheet_field)
        yield row(practice.label, now[0][1], url, was, *(result for result, _ in now))
        return
    earlier = {result.reference: words for result, words in then}
    for result, words in now:
        label = joined(": ", (practice.label, animals_name(workspace.current, result)))
        url = finding_url(workspace.report.pk, Place.in_process(result, *practice.process_field))
        yield row(label, words, url, earlier.get(result.reference, ""), result)


def _manure(kind: AnimalKind) -> _Practice:
    def said(herd: _Herd, line: str, process: ProcessData) -> str:
        return herd.manure(process) if line != FEED and AnimalClass(line).kind is kind else ""

    label = kind.manure.capitalize()
    field = manure_field(kind, "practice")
    return _Practice(label, "disposal", field, (Step.THROUGHPUT, "practice"), said)


FLUSHING = _Practice(
    Message("Lanes flushed"),
    "activity",
    "flushed",
    (Step.ACTIVITY, "activity"),
    lambda herd, line, process: joined("", map(yes_or_no, flush_states([process]))),
)
DUST = _Practice(
    Message("Dust practices"),
    "bmp",
    "bmp",
    (Step.THROUGHPUT, "bmp"),
    lambda herd, line, process: yes_or_no(process.bmp),
)


def _on_worksheet(workspace: Workspace, field: str) -> str:
    return finding_url(workspace.report.pk, Place(Step.HERD, field))
