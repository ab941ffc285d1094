"""A year's whole fee schedule as one form. A blank is a figure that is not set, never zero."""

from decimal import Decimal
from typing import Any

from django import forms

from aer.core.decimals import ONE
from aer.core.documents import Citation, Standing
from aer.fields import MoneyField, NumberField, PercentField
from district.core import rates
from district.core.differences import rate_figure
from district.core.factors import MAX_NAME
from district.forms import STANDINGS, CarriedField, DocumentField, TextField
from emissions.core.pollutants import BILLED_CRITERIA, POLLUTANTS, TOXICS
from emissions.models import ReportingYear
from forms_reports.core.likely_typos import unlikely_rates
from forms_reports.core.schedules import (
    NO_RATES,
    FeeScale,
    LateStep,
    Schedule,
    Surcharges,
    Tier,
    ToxicRate,
)
from forms_reports.filing.adjustment_forms import AsksTwice, reason_field

THREE_PARTS = ("toxics_base_fee", "toxics_device_fee", "toxics_potency_rate")
AMENDMENT_SHARES = ("amendment_paid_share", "amendment_share", "late_amendment_share")


class CopyForm(forms.Form):
    copy = forms.ModelChoiceField(ReportingYear.objects.none(), label="Copy the rates of")
    increase = PercentField(
        label="Increase, %",
        required=False,
        help_text="Each rate is rounded to the cent, so a small one may not move.",
    )

    def __init__(self, year: ReportingYear, data: Any = None) -> None:
        super().__init__(data)
        self.years = ReportingYear.objects.filter(schedules__isnull=False).distinct()
        field = self.fields["copy"]
        assert isinstance(field, forms.ModelChoiceField)
        field.queryset, field.empty_label = self.years, None
        field.initial = self.years.filter(starts__lt=year.starts).first()


class UploadForm(forms.Form):
    file = DocumentField(rates.read_schedule, label="Fee schedule file (JSON)")


class CarriedScheduleForm(forms.Form):
    schedule = CarriedField(rates.read_schedule)


class PublishForm(AsksTwice, CarriedScheduleForm):
    replaces = forms.IntegerField(required=False, widget=forms.HiddenInput)
    confirmed = forms.BooleanField(
        label="I have checked the thresholds, free tons and tiers against the district's rule",
        error_messages={"required": "Check this box to publish."},
    )
    correct = forms.BooleanField(label="Also correct these signed bills", required=False)
    reason = reason_field(required=False, label="If so, why?")

    def __init__(self, data: Any = None, compared: Schedule = NO_RATES) -> None:
        super().__init__(data)
        self.compared = compared

    def clean(self) -> None:
        typed = self.cleaned_data
        if typed.get("correct") and not typed.get("reason") and "reason" not in self.errors:
            self.add_error("reason", "Say why the signed bills are being corrected.")
        elif typed.get("reason") and not typed.get("correct"):
            self.add_error("correct", "You gave a reason. Check this box, or clear the reason.")
        if "schedule" in typed:
            self.ask_twice(unlikely_rates(self.compared, typed["schedule"]))


class ScheduleForm(forms.Form):
    """Starts from `base`, and cleans to `self.schedule`."""

    name = TextField(label="Name of the schedule", max_length=MAX_NAME)
    source = TextField(
        label="Where the rates come from",
        max_length=rates.MAX_SOURCE,
        help_text="The rule, table and date. Farms see this beside each rate.",
    )
    standing = forms.ChoiceField(label="Standing", choices=STANDINGS)
    keep_sources = forms.BooleanField(
        label="Lines that have a source of their own keep it, unless I change their figures",
        required=False,
    )
    toxics_base_fee = MoneyField(label="Base fee for a facility, $", required=False)
    toxics_device_fee = MoneyField(label="Fee for each device, $", required=False)
    toxics_potency_rate = MoneyField(
        label="Rate per potency-weighted pound, $", required=False, places=12
    )
    amendment_days = NumberField(
        label="Days after the due date in which an amendment is prompt",
        places=0,
        most=Decimal(rates.MAX_DAYS),
    )
    amendment_paid_share = PercentField(label="A prompt one adds nothing if this % had been paid")
    amendment_share = PercentField(label="Otherwise it adds this % of the unpaid rise")
    late_amendment_share = PercentField(label="A later one adds this % of the unpaid rise")
    surcharge_source = TextField(
        label="Where the surcharges come from", max_length=rates.MAX_SOURCE
    )
    surcharge_standing = forms.ChoiceField(label="Standing of the surcharges", choices=STANDINGS)

    def __init__(self, base: Schedule, data: Any = None) -> None:
        rules = base.surcharges
        initial = {
            "name": base.name,
            "source": base.source,
            "standing": base.standing,
            "keep_sources": True,
            "amendment_days": rules.amendment_days,
            "surcharge_source": rules.citation.source,
            "surcharge_standing": rules.citation.standing,
            **{name: _money(getattr(base, name)) for name in THREE_PARTS},
            **{name: getattr(rules, name) for name in AMENDMENT_SHARES},
        }
        super().__init__(data, initial=initial)
        self.base = self.schedule = base
        self.scales = [self._add_scale(key) for key in BILLED_CRITERIA]
        self.toxics = [self._add_toxic(key) for key in TOXICS]
        steps = [*rules.late, None][: rates.MAX_LATE_STEPS]
        self.late_steps = [self._add_late_step(n, step) for n, step in enumerate(steps, start=1)]
        if not any(part and part.citation for part in (base.criteria | base.toxics).values()):
            del self.fields["keep_sources"]

    def clean(self) -> None:
        if self.errors:
            return
        values = dict(self.cleaned_data)
        scales = {row["key"]: self._scale(row) for row in self.scales}
        toxics = {row["key"]: self._toxic(row) for row in self.toxics}
        self.schedule = Schedule(
            format=1,
            criteria={key: scale for key, scale in scales.items() if scale != FeeScale()},
            toxics={key: terms for key, terms in toxics.items() if terms != ToxicRate()},
            surcharges=self._surcharges(),
            **{name: values[name] for name in ("name", "source", "standing", *THREE_PARTS)},
        )

    def _add(self, name: str, field: forms.Field) -> forms.BoundField:
        field.required = False
        self.fields[name] = field
        return self[name]

    def _add_scale(self, key: str) -> dict[str, Any]:
        scale = self.base.scale(key)
        rows = min(max(len(scale.tiers) + 1, 4), rates.MAX_TIERS)
        tiers = [*scale.tiers, *[Tier()] * rows][:rows]
        threshold = NumberField(label=f"{key} threshold", initial=scale.threshold_tons, places=12)
        free = NumberField(label=f"{key} free tons", initial=scale.free_tons, places=0)
        return {
            "key": key,
            "pollutant": POLLUTANTS[key],
            "citation": scale.citation,
            "threshold": self._add(f"{key}_threshold", threshold),
            "free": self._add(f"{key}_free", free),
            "tiers": [self._add_tier(key, n, tier) for n, tier in enumerate(tiers, start=1)],
        }

    def _add_tier(self, key: str, number: int, tier: Tier) -> tuple[forms.BoundField, ...]:
        label = f"{key} tier {number}"
        limit = NumberField(label=f"{label}, up to tons", initial=tier.up_to_tons, places=0)
        rate = MoneyField(label=f"{label}, $ a ton", initial=_money(tier.rate), places=12)
        return self._add(f"{key}_limit_{number}", limit), self._add(f"{key}_rate_{number}", rate)

    def _add_toxic(self, key: str) -> dict[str, Any]:
        terms, name = self.base.toxic_rate(key), TOXICS[key].name
        fields = {
            "rate": MoneyField(label=f"{name}, $ a pound", initial=_money(terms.rate), places=12),
            "potency": NumberField(label=f"{name}, potency", initial=terms.potency, places=12),
            "threshold": NumberField(
                label=f"{name}, threshold", initial=terms.threshold_lb, places=12
            ),
        }
        cells = [self._add(f"{key}_{part}", field) for part, field in fields.items()]
        return {"key": key, "name": name, "citation": terms.citation, "cells": cells}

    def _add_late_step(self, number: int, step: LateStep | None) -> tuple[forms.BoundField, ...]:
        day = NumberField(
            label=f"Late step {number}, from day",
            initial=step and step.from_day,
            places=0,
            least=ONE,
            most=Decimal(rates.MAX_DAYS),
        )
        share = PercentField(label=f"Late step {number}, %", initial=step and step.share)
        return self._add(f"late_day_{number}", day), self._add(f"late_share_{number}", share)

    def _typed(self, *fields: forms.BoundField) -> list[Any]:
        return [self.cleaned_data.get(field.name) for field in fields]

    def _scale(self, row: dict[str, Any]) -> FeeScale:
        tiers: list[Tier] = []
        threshold, free = self._typed(row["threshold"], row["free"])
        for limit_field, rate_field in row["tiers"]:
            limit, rate = self._typed(limit_field, rate_field)
            below = tiers[-1].up_to_tons if tiers else free
            if limit is None and rate is None:
                continue
            if tiers and below is None:
                self.add_error(limit_field.name, "Only the last tier can have no limit.")
            elif limit is not None and below is not None and limit <= below:
                self.add_error(limit_field.name, f"This must be more than {below}.")
            else:
                tiers.append(Tier(up_to_tons=limit, rate=rate))
        if free is None and any(tier.rate is not None for tier in tiers):
            self.add_error(row["free"].name, "The rates need this. Enter 0 if no tons are free.")
        if tiers and tiers[-1].up_to_tons is not None and len(tiers) < rates.MAX_TIERS:
            tiers.append(Tier())
        scale = FeeScale(threshold_tons=threshold, free_tons=free, tiers=tuple(tiers))
        return scale.but(citation=self._kept_citation(row, row["threshold"], row["free"]))

    def _toxic(self, row: dict[str, Any]) -> ToxicRate:
        rate, potency, threshold = self._typed(*row["cells"])
        citation = self._kept_citation(row, *row["cells"])
        if rate is not None and potency is not None:
            self.add_error(row["cells"][1].name, "Give a rate or a potency, not both.")
            return ToxicRate()
        return ToxicRate(rate=rate, potency=potency, threshold_lb=threshold, citation=citation)

    def _kept_citation(self, row: dict[str, Any], *fields: forms.BoundField) -> Citation | None:
        cells = [*fields, *(cell for tier in row.get("tiers", ()) for cell in tier)]
        was = [cell.field.to_python(cell.initial) for cell in cells]
        keeps = self.cleaned_data.get("keep_sources") and was == self._typed(*cells)
        return row["citation"] if keeps else None

    def _surcharges(self) -> Surcharges:
        values = dict(self.cleaned_data)
        steps: list[LateStep] = []
        for day_field, share_field in self.late_steps:
            day, share = self._typed(day_field, share_field)
            if (day is None) != (share is None):
                blank = day_field if day is None else share_field
                self.add_error(blank.name, "A step needs both its day and its percentage.")
            elif day and steps and day <= steps[-1].from_day:
                self.add_error(day_field.name, f"This must be after day {steps[-1].from_day}.")
            elif day:
                steps.append(LateStep(from_day=int(day), share=share))
        old = self.base.surcharges
        rules = Surcharges(
            late=tuple(steps),
            amendment_days=int(values["amendment_days"]),
            citation=Citation(
                source=values["surcharge_source"], standing=values["surcharge_standing"]
            ),
            **{name: values[name] for name in AMENDMENT_SHARES},
        )
        if rules != old and rules.citation == old.citation and not self.errors:
            self.add_error("surcharge_source", "You changed a surcharge. Say where it comes from.")
        is_invented = rules.citation.standing is Standing.ILLUSTRATIVE
        if is_invented and values["standing"] != Standing.ILLUSTRATIVE:
            self.add_error("standing", "The surcharges are illustrative, so the schedule is too.")
        return rules


def _money(amount: Decimal | None) -> str | None:
    return None if amount is None else rate_figure(amount)
