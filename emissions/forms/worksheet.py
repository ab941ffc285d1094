"""The short path's page of animals: every count, and how each kind is kept."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django import forms
from django.forms.boundfield import BoundField

from aer.core.decimals import MAX_QUANTITY, ZERO, figure, total
from aer.core.errors import Refused
from aer.core.messages import Message, joined
from aer.fields import AmountField
from emissions.answers import herd_is_permitted, manure_question, unconfirmed_figures
from emissions.core.averages import basis_of
from emissions.core.checks.completeness import no_factor_for
from emissions.core.herd import (
    FEED,
    FLUSHED_ACTIVITY,
    HEIFER_AGE_BANDS,
    Herd,
    count_of,
    herd_of,
    manure_field,
    processes_by_kind,
    usual_code,
    with_herd,
)
from emissions.core.report import ReportData
from emissions.core.terms import AnimalClass, AnimalKind
from emissions.forms.averages import NO_ROOM
from emissions.forms.base import ReportForm
from emissions.forms.manure import ManureQuestion, bmp_field, yes_or_no
from emissions.forms.marks import keys_of, show_mark
from emissions.report_cache import latest_draft_before
from emissions.writing import save_processes

LABELS: dict[str, str] = {
    AnimalClass.MILKING_COWS: Message("Milking cows"),
    AnimalClass.DRY_COWS: Message("Dry cows"),
    AnimalClass.HEIFERS: Message("Heifers, 4 to 24 months"),
    AnimalClass.CALVES: Message("Calves, under 3 months"),
    AnimalClass.LAYERS: Message("Laying hens"),
    AnimalClass.BROILERS: Message("Broilers"),
    FEED: Message("Tons of bird feed"),
    AnimalClass.SWINE: Message("Swine"),
}
SECTIONS: dict[AnimalKind, tuple[str, list[str]]] = {
    AnimalKind.CATTLE: (Message("Dairy cattle"), list(LABELS)[:4]),
    AnimalKind.BIRDS: (Message("Poultry"), [AnimalClass.LAYERS, AnimalClass.BROILERS, FEED]),
    AnimalKind.SWINE: (Message("Swine"), [AnimalClass.SWINE]),
}


@dataclass(frozen=True)
class WorksheetLine:
    """`ways` are the pages that work its count out, each with the words of its link."""

    field: BoundField
    ways: list[tuple[str, str]]


@dataclass(frozen=True)
class Section:
    kind: AnimalKind
    name: str
    is_open: bool
    lines: list[WorksheetLine]
    manure: ManureQuestion


class WorksheetForm(ReportForm, forms.Form):
    def set_up(self) -> None:
        current = self.workspace.current
        previous = self.previous = self.workspace.previous or latest_draft_before(
            self.workspace.report
        )
        self.lines, self.earlier = current.lines, previous.lines if previous else {}
        self.kinds = processes_by_kind(current.data, current.edition)
        herd = herd_of(current.data, current.edition)
        self.bands = list(dict.fromkeys((*HEIFER_AGE_BANDS, *herd.heifer_bands)))
        self.offers_bands = bool(herd.heifer_bands) or not self._basis(AnimalClass.HEIFERS)
        classes = AnimalClass.in_order([*current.edition.animal_classes, *current.head])
        added = [animals for animals in classes if animals.is_added]
        self.labels = LABELS | {animals: animals.label for animals in added}
        self.groups = SECTIONS | {animals.kind: (animals.label, [animals]) for animals in added}

        for line in self.labels:
            self.fields[str(line)] = self._count_field(line, herd)
        for position, band in enumerate(self.bands if self.offers_bands else ()):
            self.fields[f"band_{position}"] = _head_field(
                label=_band_label(band),
                initial=herd.heifer_bands.get(band),
                disabled=self.fields["heifers"].disabled,
            )
        self.fields["flushed"] = yes_or_no(
            Message("Are the lanes flushed with water to a holding pond?"),
            herd.flushed,
            Message("Flushed lanes have lower VOC factors: codes 58e and 58f."),
        )
        self.manure = [ManureQuestion(self, kind, manure_field(kind, "")) for kind in self.groups]
        for question in self.manure:
            question.ask(herd.disposal_by_kind.get(question.kind, {}))
        self.fields["bmp"] = bmp_field(self, herd.bmp)
        self._show_marks()

    @property
    def sections(self) -> list[Section]:
        """Those start open that have animals, or had last year. They come first."""
        wanted = {*self.lines, *self.earlier, *self.errors} & set(self.labels)
        wanted = wanted or {AnimalClass.MILKING_COWS}
        sections = [
            Section(
                kind,
                name,
                any(line in wanted or self[str(line)].value() for line in lines),
                [WorksheetLine(self[str(line)], self._ways(line)) for line in lines],
                manure,
            )
            for (kind, (name, lines)), manure in zip(self.groups.items(), self.manure, strict=True)
        ]
        return sorted(sections, key=lambda section: not section.is_open)

    @property
    def band_fields(self) -> list[BoundField]:
        return [self[name] for name in self.fields if name.startswith("band_")]

    @property
    def uses_bands(self) -> bool:
        return any(field.value() for field in self.band_fields)

    def cross_check(self) -> None:
        for question in self.manure:
            question.check()
        for animals in self._typed_in_vain():
            self.add_error(None, no_factor_for(animals, self.workspace.current.edition))
        counts, typed_heifers = self._counts(), self.cleaned_data["heifers"]
        if self._heifer_bands():
            in_bands = counts[AnimalClass.HEIFERS] or ZERO
            if in_bands > MAX_QUANTITY:
                self.add_error(
                    "heifers",
                    Message("The age bands cannot pass {most} in all.", most=figure(MAX_QUANTITY)),
                )
            elif typed_heifers not in (None, in_bands):
                message = Message(
                    "The age bands add up to {in_bands}. Clear this box, or clear them.",
                    in_bands=figure(in_bands),
                )
                self.add_error("heifers", message)
        for line, count in counts.items():
            saved = [process for _, process in self.lines.get(line, [])]
            if count is not None and not saved and not self._has_factors(line):
                self.add_error(line, self._no_factor)
            elif count is None and any(p.has_notes and p.throughput is not None for p in saved):
                message = Message(
                    "You have added figures or notes to this. Enter 0, or delete its process."
                )
                self.add_error(line, message)

    def save(self) -> ReportData:
        report, before, answers = self.workspace.report, self.workspace.current, self._answers()
        herd = Herd(
            counts=self._counts(),
            heifer_bands=self._heifer_bands(),
            flushed=self.cleaned_data["flushed"],
            disposal_by_kind={kind: answer.disposal() for kind, answer in answers.items()},
            bmp=self.cleaned_data["bmp"],
            permitted=herd_is_permitted(report),
        )
        after = with_herd(before.data, herd, before.edition)
        if not after.is_within_limits:
            raise Refused(NO_ROOM)
        after = save_processes(report, before.data, after)
        kept = processes_by_kind(after, before.edition)
        for question in self.manure:
            is_asked = question.kind in kept or question.kind in self.kinds
            if is_asked and answers[question.kind].disposal() is not None:
                question.record_answer()
            after = question.save_destination(after)
        return after

    def _answers(self) -> dict[AnimalKind, ManureQuestion]:
        """Which question answers for each kind.

        A script may send `practice` alone, for all the animals. So it stands in for an answer that
        is not sent, unless a page asked both questions of a farm that has had cattle.
        """
        cattle, counts = self.manure[0], self._counts()
        has_cattle = (
            AnimalKind.CATTLE in self.kinds
            or manure_question(AnimalKind.CATTLE) in self.workspace.report.answers
            or any(counts.get(line) is not None for line in SECTIONS[AnimalKind.CATTLE][1])
        )
        asked = self.data.get("seen", "") if has_cattle else ""
        return {
            own.kind: own if own.practice.name in self.data or own.prefix in asked else cattle
            for own in self.manure
        }

    def _typed_in_vain(self) -> list[str]:
        """Classes that were on the page, and that the edition has dropped since it was opened."""
        shown = re.findall(r"(\w+)_practice=", self.data.get("seen", ""))
        gone = (key for key in shown if key not in self.groups and self.data.get(key, "").strip())
        return [key.replace("_", " ") for key in gone]

    def _counts(self) -> dict[str, Decimal | None]:
        counts = {
            line: self.cleaned_data[line] for line in self.labels if not self.fields[line].disabled
        }
        if bands := self._heifer_bands():
            counts[AnimalClass.HEIFERS] = total(bands.values())
        return counts

    def _heifer_bands(self) -> dict[str, Decimal]:
        typed = (self.cleaned_data[field.name] for field in self.band_fields)
        return {band: n for band, n in zip(self.bands, typed, strict=False) if n is not None}

    def _count_field(self, line: str, herd: Herd) -> AmountField:
        pairs, edition = self.lines.get(line, []), self.workspace.current.edition
        in_bands = line == AnimalClass.HEIFERS and herd.heifer_bands
        spread = total(count_of(process, edition) or ZERO for _, process in pairs)
        field = _head_field(
            label=self.labels[line],
            help_text=self._hint(line, herd.flushed),
            initial=spread if len(pairs) > 1 else None if in_bands else herd.counts.get(line),
            disabled=len(pairs) > 1,
        )
        is_average = bool(self._basis(line))
        # Typing over an average would save at once, and lose the counts behind it.
        field.widget.attrs["readonly"] = is_average and not self._has_lost_its_factors(line)
        return field

    @property
    def _no_factor(self) -> str:
        title = self.workspace.current.edition.title
        return Message("The {edition}, used for this year, has no factor for this.", edition=title)

    def _has_factors(self, line: str) -> bool:
        edition = self.workspace.current.edition
        return bool(edition.activity(usual_code(line, edition)))

    def _has_lost_its_factors(self, line: str) -> bool:
        """It was counted under another edition."""
        edition = self.workspace.current.edition
        return any(not edition.activity(p.activity) for _, p in self.lines.get(line, []))

    def _basis(self, line: str) -> str:
        pairs = self.lines.get(line, [])
        return basis_of(pairs[0][1]) if len(pairs) == 1 else ""

    def _ways(self, line: str) -> list[tuple[str, str]]:
        can_edit = self.workspace.can_edit
        if self._has_lost_its_factors(line):
            return []
        if self._basis(line):
            if self.lines[line][0][1].flocks:
                return [
                    (
                        "emissions:flocks",
                        Message("Change the flocks") if can_edit else Message("See the flocks"),
                    )
                ]
            return [
                (
                    "emissions:months",
                    Message("Change the months") if can_edit else Message("See the months"),
                )
            ]
        if line == FEED or self.fields[line].disabled or not self._has_factors(line):
            return []
        by_month, by_flock = (
            ("emissions:months", Message("By month")),
            ("emissions:flocks", Message("By flock")),
        )
        return [by_month] if AnimalClass(line).kind is AnimalKind.CATTLE else [by_flock, by_month]

    def _show_marks(self) -> None:
        marks = unconfirmed_figures(self.workspace.report, self.workspace.data)
        if not marks:
            return
        livestock = [pair for pairs in self.lines.values() for pair in pairs]
        keys = {line: keys_of(pairs, "throughput") for line, pairs in self.lines.items()}
        keys |= {manure_field(k, "practice"): keys_of(p, "disposal") for k, p in self.kinds.items()}
        keys |= {"flushed": keys_of(livestock, "activity"), "bmp": keys_of(livestock, "bmp")}
        for name, own in keys.items():
            show_mark(self.fields[name], marks, own)

    def _hint(self, line: str, flushed: bool | None) -> str:
        pairs, previous = self.lines.get(line, []), self.previous
        edition = self.workspace.current.edition
        usual, added = usual_code(line, edition) or "", edition.added_class(line)
        if_entered = FLUSHED_ACTIVITY.get(usual, usual) if flushed and not added else usual
        code = pairs[0][1].activity if pairs else if_entered
        hints: list[str] = (
            [Message("Code {code}.", code=code)] if code and code[0].isdigit() else []
        )
        if self._has_lost_its_factors(line):
            hints = [self._no_factor]
        elif added and added.hint:
            hints.insert(0, f"{added.hint.rstrip('.')}.")
        if previous and line in self.earlier:
            count = total(count_of(p, previous.edition) or ZERO for _, p in self.earlier[line])
            hints.append(
                Message("In {year}: {amount}.", year=previous.data.year, amount=figure(count))
            )
            if previous is not self.workspace.previous:
                hints.append(Message("That draft was never signed."))
        if basis := self._basis(line):
            hints.append(Message("Average of {basis}.", basis=basis))
        if len(pairs) > 1:
            hints.append(
                Message("This adds {count} processes; change it under Processes.", count=len(pairs))
            )
        return joined(" ", hints)


def _band_label(band: str) -> str:
    youngest, dash, oldest = band.partition("-")
    return (
        Message("{youngest} to {oldest} months", youngest=youngest, oldest=oldest)
        if dash
        else Message("{band} months", band=band)
    )


def _head_field(**options: Any) -> AmountField:
    field = AmountField(required=False, places=12, **options)
    field.widget.attrs["placeholder"] = " "  # By this the style sheet tells that it is empty.
    return field
