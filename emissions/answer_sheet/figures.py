"""Fuel amounts, the reporter's own factors and claims, and additional substances."""

from collections.abc import Iterator

from django.urls import reverse

from aer.core.decimals import figure, percent
from aer.core.messages import Message, joined
from emissions.answer_sheet.animals import animals_name
from emissions.answer_sheet.rows import Answer, listed
from emissions.core.calculation import ProcessResult
from emissions.core.checks import Place, Step
from emissions.core.figures import figure_key, substance_key
from emissions.core.report import SubstanceData
from emissions.core.terms import SourceStatus
from emissions.core.units import pounds_per
from emissions.forms.equipment import equipment_field
from emissions.links import finding_url
from emissions.questions import (
    a_year_earlier,
    amount_of,
    equipment_name,
    equipment_of,
    is_livestock,
)
from emissions.workspace import Workspace


def equipment(workspace: Workspace) -> Iterator[Answer]:
    page = reverse("emissions:equipment", args=[workspace.report.pk])
    add_page = reverse("emissions:add_equipment", args=[workspace.report.pk]) + "#id_activity"
    listed_now, previous = equipment_of(workspace.current), workspace.previous
    for result in listed_now:
        source = workspace.source(result.source_number)
        was = a_year_earlier(result, previous)
        yield Answer(
            equipment_name(workspace.current, result),
            amount_of(result),
            f"{page}#id_{equipment_field('amount', result)}",
            note=listed(
                Message("Has a permit") if source.permitted else Message("No permit"),
                source.status is not SourceStatus.NORMAL and source.status.label,
                result.process.upset and Message("An upset"),
            ),
            earlier=amount_of(was) if was else "",
            figures=(figure_key(result.reference, "throughput"),),
            topics=(result.reference, f"ES{source.number}"),
        )
    if previous:
        kept = [a_year_earlier(result, previous) for result in listed_now]
        for was in equipment_of(previous):
            if was.process.throughput and was not in kept:
                name = equipment_name(previous, was)
                yield Answer(name, Message("None"), add_page, earlier=amount_of(was))


def own_figures(workspace: Workspace) -> Iterator[Answer]:
    current = workspace.current
    for result, emission in current.emissions():
        if entry := emission.entry:
            name = (animals_name if is_livestock(result) else equipment_name)(current, result)
            was = a_year_earlier(result, workspace.previous)
            only_recycled = entry.recycled_lb and not entry.departs_from_default
            field = "recycled_lb" if only_recycled else "factor"
            place = Place.in_process(result, Step.POLLUTANT, field, emission.key)
            yield Answer(
                joined(": ", (name, str(emission.pollutant))),
                _entered(result, emission.key),
                finding_url(workspace.report.pk, place),
                note=listed(entry.source and entry.source.label, entry.comment, entry.recycled_to),
                earlier=_entered(was, emission.key) if was else "",
                figures=(figure_key(result.reference, emission.key),),
                topics=(place.reference,),
            )


def substances(workspace: Workspace) -> Iterator[Answer]:
    if not workspace.data.substances:
        return
    previous = workspace.previous
    earlier = {s.name: _pounds(s) for s in previous.data.substances} if previous else {}
    rows = workspace.report.substances.values_list("pk", flat=True)
    for row, substance in zip(rows, workspace.data.substances, strict=False):
        yield Answer(
            substance.name,
            _pounds(substance),
            reverse("emissions:substance", args=[workspace.report.pk, row]) + "#id_used_lb",
            earlier=earlier.get(substance.name, ""),
            figures=(substance_key(substance),),
        )


def _entered(result: ProcessResult, pollutant: str) -> str:
    emission = result.emission(pollutant)
    if not (emission and (entry := emission.entry)):
        return Message("Default factor") if emission else Message("None")
    factor = entry.factor is not None and joined(
        " ", (figure(entry.factor), pounds_per(result.unit))
    )
    words = listed(
        (factor and entry.controlled and Message("{factor}, after control", factor=factor))
        or factor,
        entry.control is not None and Message("{control} control", control=percent(entry.control)),
        entry.recycled_lb
        and Message("{recycled_lb} lb recycled", recycled_lb=figure(entry.recycled_lb)),
    )
    return words or (Message("Default factor") if emission.default else Message("Not entered"))


def _pounds(substance: SubstanceData) -> str:
    produced, used = substance.produced_lb, substance.used_lb
    return listed(
        produced is not None and Message("{produced} lb produced", produced=figure(produced)),
        used is not None and Message("{used} lb used", used=figure(used)),
    )
