"""Whatever a report says that lowers its pounds or its fee below the uncontrolled defaults."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial

from aer.core.decimals import HUNDRED, POUNDS_PER_TON, ZERO, figure, percent, total
from aer.core.messages import Message, joined
from aer.core.weights import pounds_text
from emissions.core.calculation import Emission, ProcessResult, default_per_process_unit
from emissions.core.editions import Edition, Practice
from emissions.core.herd import processes_by_kind
from emissions.core.process_edits import with_entry
from emissions.core.report import (
    AttachmentData,
    ProcessData,
    ReportData,
    manure_reference,
    reference,
)
from emissions.core.terms import AnimalKind
from emissions.core.units import pounds_per

# Our own lines, not a district's. A control above STRONG takes more than spreading manure on
# land, and a claim is large once such controls or recycling take LARGE off a row.
STRONG = Decimal("0.15")
LARGE = Decimal("0.05")


@dataclass(frozen=True)
class Claim:
    """`reference` is the one under which its attachments are signed.

    `rows` are the references of its processes, and `undo` gives one of them without the claim.
    """

    reference: str
    words: str
    rows: frozenset[str]
    undo: Callable[[ProcessData], ProcessData]
    is_large: bool = False
    backing: str = ""
    attachments: tuple[AttachmentData, ...] = ()

    def taken_out_of(self, report: ReportData) -> ReportData:
        return report.but(
            sources=tuple(
                source.but(
                    processes=tuple(
                        self.undo(process) if reference(source, process) in self.rows else process
                        for process in source.processes
                    )
                )
                for source in report.sources
            )
        )


def is_large_manure_claim(disposal: Mapping[str, Decimal], edition: Edition) -> bool:
    strong = (practice for practice in edition.practices if practice.control > STRONG)
    return total(p.control * disposal.get(p.key, ZERO) / HUNDRED for p in strong) >= LARGE


def manure_claim(report: ReportData, kind: AnimalKind, edition: Edition) -> Claim | None:
    pairs = [
        pair for pair in processes_by_kind(report, edition).get(kind, []) if pair[1].throughput
    ]
    disposals = [process.disposal for _, process in pairs]
    practices = [p for p in edition.practices if p.control and any(d.get(p.key) for d in disposals)]
    if not practices:
        return None

    def with_share(practice: Practice) -> str:
        shares = {disposal.get(practice.key, ZERO) for disposal in disposals}
        only = shares.pop()
        share = Message("(some)") if shares else "" if only == HUNDRED else f"({figure(only)}%)"
        return joined(" ", (practice.title, share))

    evidence = report.evidence_for(kind)
    return Claim(
        manure_reference(kind),
        joined("; ", map(with_share, practices)),
        frozenset(reference(*pair) for pair in pairs),
        lambda process: process.but(disposal={}),
        any(is_large_manure_claim(disposal, edition) for disposal in disposals),
        evidence.destination,
        evidence.attachments,
    )


def own_figure_claim(result: ProcessResult, emission: Emission, edition: Edition) -> Claim | None:
    """Large is a strong control of one's own. A factor far from its default has its own check."""
    entry = emission.entry
    if not (entry and entry.departs_from_default and emission.pounds is not None):
        return None
    default = default_per_process_unit(result, emission, edition)
    is_lower = default is not None and entry.factor is not None and entry.factor < default
    control = None if entry.controlled and emission.has_own_factor else entry.control
    parts: list[str] = (
        [
            Message(
                "Own {pollutant} control of {control}",
                pollutant=emission.key,
                control=percent(control),
            )
        ]
        if control
        else []
    )
    if is_lower and entry.factor is not None:
        parts.insert(
            0,
            Message(
                "Own {pollutant} factor of {factor} {unit}",
                pollutant=emission.key,
                factor=figure(entry.factor),
                unit=pounds_per(emission.per),
            ),
        )
    if not parts:
        return None
    undone = {"control": None} | ({"factor": None, "controlled": False} if is_lower else {})
    return Claim(
        f"{result.reference}-{emission.key}",
        joined("; ", parts),
        frozenset([result.reference]),
        partial(_with_entry_changed, emission.key, undone),
        bool(result.process.throughput) and (control or ZERO) > STRONG,
        entry.comment,
        entry.attachments,
    )


def recycling_claim(result: ProcessResult, emission: Emission) -> Claim | None:
    entry, recycled = emission.entry, emission.recycled_lb
    if not (entry and recycled and emission.pounds):
        return None
    return Claim(
        f"{result.reference}-{emission.key}",
        Message(
            "{recycled} of {pounds} lb of {pollutant} recycled",
            recycled=pounds_text(recycled),
            pounds=pounds_text(emission.pounds),
            pollutant=emission.key,
        ),
        frozenset([result.reference]),
        partial(_with_entry_changed, emission.key, {"recycled_lb": None}),
        recycled >= min(emission.pounds * LARGE, POUNDS_PER_TON),
        entry.recycled_to,
        entry.attachments,
    )


def dust_claim(results: Sequence[ProcessResult], edition: Edition) -> Claim | None:
    rows = frozenset(r.reference for r in results if r.process.bmp and r.process.throughput)
    if not rows:
        return None
    return Claim("Dust", edition.bmp.title, rows, lambda p: p.but(bmp=False))


def claims_of(
    report: ReportData, results: Sequence[ProcessResult], edition: Edition
) -> list[Claim]:
    """Large ones first."""

    def found() -> Iterator[Claim | None]:
        for kind in processes_by_kind(report, edition):
            yield manure_claim(report, kind, edition)
        for result in results:
            for emission in result.emissions:
                yield own_figure_claim(result, emission, edition)
                yield recycling_claim(result, emission)
        yield dust_claim(results, edition)

    return sorted(filter(None, found()), key=lambda claim: not claim.is_large)


def _with_entry_changed(
    key: str, changes: Mapping[str, object], process: ProcessData
) -> ProcessData:
    entry = next(entry for entry in process.pollutants if entry.pollutant == key)
    return with_entry(process, key, entry.but(**changes))
