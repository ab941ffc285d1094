"""Telling a summary from the farms or pens that it sums up by its numbers, not by its name."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice
from typing import Any

from aer.core.decimals import ZERO, total
from aer.core.messages import Message
from herds.core.words import is_collective

# Averages that a spreadsheet shows rounded need not be right to the last digit.
TOLERANCE = Decimal("0.5")
NEARLY = Decimal("0.05")
LONGEST_RUN = 40

Vector = Mapping[Any, Decimal]


RELATION_WORDS = {
    "sum": Message("the sum"),
    "mean": Message("the mean"),
    "maximum": Message("the maximum"),
    "minimum": Message("the minimum"),
    "mean or maximum": Message("the mean or maximum"),
}


def relation(value: Decimal, others: Sequence[Decimal]) -> str:
    """`sum`, `mean`, `maximum` or `minimum`, where the value is that of two or more others."""
    if len(others) < 2:
        return ""
    added = total(others)
    known = {
        "sum": added,
        "mean": added / len(others),
        "maximum": max(others),
        "minimum": min(others),
    }
    return next((name for name, n in known.items() if abs(value - n) <= TOLERANCE), "")


@dataclass(frozen=True, slots=True)
class Candidate:
    """`is_named` like a farm or a pen. `has_id`, or an address, of its own."""

    label: str
    counts: Vector
    is_named: bool
    has_id: bool = False


@dataclass(frozen=True)
class Verdict:
    """One that is not `sure` may be chance, and is asked about."""

    relation: str
    sure: bool


@dataclass
class _Run:
    size: int = 0
    named: int = 0
    sums: dict[Hashable, Decimal] = field(default_factory=dict)
    most: dict[Hashable, Decimal] = field(default_factory=dict)
    last: Vector = field(default_factory=dict)
    varies: bool = False
    is_partial: bool = False

    def add(self, member: Candidate) -> None:
        self.varies = self.varies or (self.size > 0 and member.counts != self.last)
        self.size, self.named = self.size + 1, self.named + (member.is_named or member.has_id)
        self.last = member.counts
        for key, count in member.counts.items():
            self.sums[key] = self.sums.get(key, ZERO) + count
            self.most[key] = max(self.most.get(key, ZERO), count)

    def is_nearly(self, candidate: Candidate) -> bool:
        """A total that was typed, or not brought up to date, misses the sum by a little."""
        stated = total(candidate.counts.values())
        added = total(self.sums.get(key, ZERO) for key in candidate.counts)
        largest = total(self.most.get(key, ZERO) for key in candidate.counts)
        leeway = NEARLY * (3 if self.named == self.size else 1)
        is_larger = self.size > 1 and not self.is_partial and stated > largest
        return is_larger and abs(stated - added) <= added * leeway

    def relation(self, counts: Vector) -> str:
        def is_all(known: Vector, parts: int = 1) -> bool:
            return all(
                abs(n - known.get(key, ZERO) / parts) <= TOLERANCE for key, n in counts.items()
            )

        if self.size < 2:
            return ""
        if is_all(self.sums) and not is_all(self.most):
            return "sum"
        if is_all(self.sums, self.size):
            return "mean"
        return "maximum" if is_all(self.most) else ""


def find_summaries(candidates: Sequence[Candidate]) -> dict[int, Verdict]:
    """By index. A summary stands after the rows that it is of, or directly before them."""
    if len(candidates) < 2:
        return {}
    verdicts: dict[int, Verdict] = {}
    whole, section = _Run(), _Run()
    members: list[Candidate] = []
    last_named = max((n for n, c in enumerate(candidates) if c.is_named or c.has_id), default=0)
    for index, candidate in enumerate(candidates):
        is_last = index == len(candidates) - 1 or 0 < last_named <= index
        runs = [whole, section]
        if not candidate.has_id:
            runs.append(_run_up_to(candidate, reversed(members)))
        if not index or not (candidate.is_named or candidate.has_id):
            following = (candidates[n] for n in range(index + 1, len(candidates)))
            runs.append(_run_up_to(candidate, following, whole_file=not index))
        is_at_an_end, verdict = is_last or not index, None
        if is_at_an_end or not candidate.has_id:
            verdict = _verdict(candidate, runs, is_at_an_end=is_at_an_end)
        is_trailing = is_last and index - 1 in verdicts and not candidate.is_named
        is_copy = section.size == section.named == 1 and section.last == candidate.counts
        is_stale = is_at_an_end and (whole if index else runs[-1]).is_nearly(candidate)
        is_doubtful = is_trailing or ((is_copy or is_stale) and not candidate.is_named)
        if not verdict and is_doubtful and not candidate.has_id and any(candidate.counts.values()):
            verdict = Verdict("", sure=False)
        if verdict:
            verdicts[index], section = verdict, _Run()
        else:
            members.append(candidate)
            whole.add(candidate)
            section.add(candidate)
    return verdicts


def _run_up_to(candidate: Candidate, others: Iterator[Candidate], whole_file: bool = False) -> _Run:
    """As many neighbors as it takes to reach the candidate's counts."""
    run, target = _Run(), total(candidate.counts.values())
    for other in islice(others, None if whole_file else LONGEST_RUN):
        if total(run.sums.get(key, ZERO) for key in candidate.counts) >= target - TOLERANCE:
            run.is_partial = True
            break
        run.add(other)
    return run


def _verdict(candidate: Candidate, runs: list[_Run], *, is_at_an_end: bool) -> Verdict | None:
    """The numbers must agree, and the less that proves, the more the name and the place must."""
    counted = sum(count > 0 for count in candidate.counts.values())
    is_named = candidate.is_named
    is_worded = not is_named and is_collective(candidate.label)
    for run in runs if counted else ():
        if not (found := run.relation(candidate.counts)):
            continue
        is_sum, is_mean = found == "sum", found == "mean"
        is_odd = not is_named and run.named == run.size
        # Several classes that agree are no chance, unless the herds are all of one make-up.
        is_strong = counted > 1 and not _are_in_proportion(candidate.counts, run.last)
        is_proved = is_sum and is_strong and counted > 2
        if candidate.has_id:
            if is_proved and is_at_an_end and (is_worded or is_named):
                return Verdict(found, sure=False)
            continue
        if is_worded or is_proved or (is_strong and is_odd and (is_sum or is_mean)):
            return Verdict(found, sure=not is_named or is_at_an_end)
        is_of_all = is_at_an_end and not run.is_partial
        signs = (
            is_odd and (is_strong or is_at_an_end or (is_sum and not run.is_partial)),
            is_sum and (is_strong or is_of_all),
            is_mean and is_of_all and (is_strong or (run.varies and not is_named)),
        )
        if any(signs):
            return Verdict(found, sure=False)
    return None


def _are_in_proportion(first: Vector, second: Vector) -> bool:
    sums = total(first.values()), total(second.get(key, ZERO) for key in first)
    return all(count * sums[1] == second.get(key, ZERO) * sums[0] for key, count in first.items())
