from decimal import Decimal

from django import forms
from django.forms.boundfield import BoundField

from aer.core.decimals import MAX_QUANTITY, ZERO, figure, total
from aer.core.errors import Refused
from aer.fields import NumberField
from emissions.core.herd import (
    ACTIVITY_OF_LINE,
    FEED,
    FLUSHED_ACTIVITY,
    HEIFER_AGE_BANDS,
    Herd,
    count_of,
    herd_of,
    processes_by_line,
    with_herd,
)
from emissions.core.report import ReportData
from emissions.core.terms import AnimalClass
from emissions.forms.manure import ManureQuestions, yes_or_no
from emissions.writing import save_processes

LABELS: dict[str, str] = {
    AnimalClass.MILKING_COWS: "Milking cows",
    AnimalClass.DRY_COWS: "Dry cows",
    AnimalClass.HEIFERS: "Heifers, 4 to 24 months",
    AnimalClass.CALVES: "Calves, under 3 months",
    AnimalClass.LAYERS: "Laying hens",
    AnimalClass.BROILERS: "Broilers",
    FEED: "Tons of bird feed",
    AnimalClass.SWINE: "Swine",
}
SECTIONS: dict[str, list[str]] = {
    "Dairy cattle": list(LABELS)[:4],
    "Poultry": [AnimalClass.LAYERS, AnimalClass.BROILERS, FEED],
    "Swine": [AnimalClass.SWINE],
}


class WorksheetForm(ManureQuestions, forms.Form):
    def set_up(self) -> None:
        current, previous = self.workspace.current, self.workspace.previous
        self.lines = processes_by_line(current.data, current.edition)
        self.earlier = processes_by_line(previous.data, previous.edition) if previous else {}
        herd = herd_of(current.data, current.edition)
        self.bands = list(dict.fromkeys((*HEIFER_AGE_BANDS, *herd.heifer_bands)))

        for line, label in LABELS.items():
            pairs = self.lines.get(line, [])
            in_bands = line == AnimalClass.HEIFERS and herd.heifer_bands
            spread = total(count_of(process, current.edition) or ZERO for _, process in pairs)
            self.fields[str(line)] = NumberField(
                label=label,
                help_text=self._hint(line, herd.flushed),
                initial=spread if len(pairs) > 1 else None if in_bands else herd.counts.get(line),
                disabled=len(pairs) > 1,
                required=False,
                places=12,
            )
        for position, band in enumerate(self.bands):
            self.fields[f"band_{position}"] = NumberField(
                label=f"{band.replace('-', ' to ')} months",
                initial=herd.heifer_bands.get(band),
                disabled=self.fields["heifers"].disabled,
                required=False,
                places=12,
            )
        self.fields["flushed"] = yes_or_no(
            "Are the lanes flushed with water to a holding pond?",
            herd.flushed,
            "Flushed lanes have lower VOC factors: codes 58e and 58f.",
        )
        self.ask_about_manure(herd.disposal)
        self.ask_about_bmp(herd.bmp)

    @property
    def sections(self) -> list[tuple[str, bool, list[BoundField]]]:
        """Each kind of animal: its name, whether it starts open, and its fields."""
        kept = {*self.lines, *self.earlier, *self.errors} & set(LABELS) or {
            AnimalClass.MILKING_COWS
        }
        return [
            (name, bool(kept.intersection(lines)), [self[str(line)] for line in lines])
            for name, lines in SECTIONS.items()
        ]

    @property
    def band_fields(self) -> list[BoundField]:
        return [self[f"band_{position}"] for position in range(len(self.bands))]

    @property
    def uses_bands(self) -> bool:
        return any(field.value() for field in self.band_fields)

    def cross_check(self) -> None:
        self.check_shares()
        edition = self.workspace.current.edition
        counts, typed_heifers = self._counts(), self.cleaned_data["heifers"]
        if self._heifer_bands():
            in_bands = counts[AnimalClass.HEIFERS] or ZERO
            if in_bands > MAX_QUANTITY:
                self.add_error(
                    "heifers", f"The age bands cannot pass {figure(MAX_QUANTITY)} in all."
                )
            elif typed_heifers not in (None, in_bands):
                message = (
                    f"The age bands add up to {figure(in_bands)}. Clear this box, or clear them."
                )
                self.add_error("heifers", message)
        for line, count in counts.items():
            saved = [process for _, process in self.lines.get(line, [])]
            if count is not None and not saved and not edition.activity(ACTIVITY_OF_LINE[line]):
                self.add_error(
                    line, f"The {edition.name}, used for this year, has no factor for this."
                )
            elif count is None and any(p.has_notes and p.throughput is not None for p in saved):
                message = "You have added figures or notes to this. Enter 0, or delete its process."
                self.add_error(line, message)

    def save(self) -> ReportData:
        before = self.workspace.current
        herd = Herd(
            counts=self._counts(),
            heifer_bands=self._heifer_bands(),
            flushed=self.cleaned_data["flushed"],
            disposal=self.disposal(),
            bmp=self.cleaned_data["bmp"],
        )
        after = with_herd(before.data, herd, before.edition)
        if not after.is_within_limits:
            raise Refused("This report has no room for another source or process. Delete one.")
        return save_processes(self.workspace.report, before.data, after)

    def _counts(self) -> dict[str, Decimal | None]:
        counts = {
            line: self.cleaned_data[line] for line in LABELS if not self.fields[line].disabled
        }
        if bands := self._heifer_bands():
            counts[AnimalClass.HEIFERS] = total(bands.values())
        return counts

    def _heifer_bands(self) -> dict[str, Decimal]:
        typed = (self.cleaned_data[field.name] for field in self.band_fields)
        return {band: n for band, n in zip(self.bands, typed, strict=True) if n is not None}

    def _hint(self, line: str, flushed: bool | None) -> str:
        pairs, previous = self.lines.get(line, []), self.workspace.previous
        usual = ACTIVITY_OF_LINE[line]
        if_entered = FLUSHED_ACTIVITY.get(usual, usual) if flushed else usual
        code = pairs[0][1].activity if pairs else if_entered
        hints = [f"Code {code}."] if code and code[0].isdigit() else []
        if previous and line in self.earlier:
            count = total(count_of(p, previous.edition) or ZERO for _, p in self.earlier[line])
            hints.append(f"In {previous.data.year}: {figure(count)}.")
        if len(pairs) > 1:
            hints.append(f"This adds {len(pairs)} processes; change it under Processes.")
        return " ".join(hints)
