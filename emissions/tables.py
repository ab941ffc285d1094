"""The lists within a report. Their rows come from report data, so they take no further queries."""

from typing import Any

import django_tables2 as tables
from django.urls import reverse

from aer.core.messages import Message, in_words
from aer.tables import BaseTable, NumberColumn
from emissions.core.report import SourceData, reference
from emissions.models import Substance
from emissions.workspace import Workspace


def _link(record: dict[str, Any]) -> str:
    return record["url"]


class SourceTable(BaseTable):
    title = Message("Emission sources")

    reference = tables.Column("ID", order_by="number", linkify=_link)
    name = tables.Column(Message("Name"), linkify=_link)
    group = tables.Column(Message("Group"))
    category = tables.Column(Message("Category"))
    permit = tables.Column(Message("Permit"))
    status = tables.Column(Message("Status"))
    processes = NumberColumn(Message("Processes"))

    @classmethod
    def of(cls, workspace: Workspace, search: str) -> "SourceTable":
        rows = [
            {
                "url": reverse("emissions:source", args=[workspace.report.pk, source.number]),
                "number": source.number,
                "reference": reference(source),
                "name": source.title,
                "group": source.group,
                "category": Message(source.equipment_type)
                or (source.category and source.category.label),
                "permit": (source.permit_number or Message("Permitted"))
                if source.permitted
                else Message("Not permitted"),
                "status": source.status.label,
                "processes": len(source.processes),
            }
            for source in workspace.data.sources
            if search.casefold() in f"{reference(source)} {_words(source)}".casefold()
        ]
        empty = (
            Message("No source matches your search.")
            if search
            else Message("No emission sources yet.")
        )
        return cls(rows, empty_text=empty)


def _words(source: SourceData) -> str:
    labels = (getattr(value, "label", value) for _, value in source if isinstance(value, str))
    return " ".join(f"{label} {in_words(label)}" for label in labels)


class ProcessTable(BaseTable):
    title = Message("Processes")

    reference = tables.Column(
        "ID", order_by="position", linkify=_link, attrs={"td": {"class": "text-nowrap"}}
    )
    process = tables.Column(Message("Process"), linkify=_link)
    throughput = NumberColumn(Message("Throughput"))
    unit = tables.Column(Message("Unit"))
    voc = NumberColumn(Message("VOC, lb"), places=2)
    pm = NumberColumn(Message("PM, lb"), places=2)
    state = tables.Column(Message("State"))

    @classmethod
    def of(cls, workspace: Workspace, source: int | None = None) -> "ProcessTable":
        faulty = {(error.place.source, error.place.process) for error in workspace.errors}
        rows = []
        for position, result in enumerate(workspace.current.results):
            place = (result.source_number, result.process.number)
            pounds = {emission.key: emission.pounds for emission in result.emissions}
            state = Message("Completed") if result.process.completed else Message("Entered")
            if source in (None, result.source_number):
                rows.append(
                    {
                        "url": reverse("emissions:process", args=[workspace.report.pk, *place]),
                        "position": position,
                        "reference": result.reference,
                        "process": result.title,
                        "throughput": result.process.throughput,
                        "unit": result.unit and result.unit.label,
                        "voc": pounds.get("VOC"),
                        "pm": pounds.get("PM"),
                        "state": Message("To fix") if place in faulty else state,
                    }
                )
        return cls(rows, empty_text=Message("No processes yet."))


def _substance_link(record: Substance) -> str:
    return reverse("emissions:substance", args=[record.report_id, record.pk])


class SubstanceTable(BaseTable):
    title = Message("Additional toxic substances")

    name = tables.Column(Message("Name"), linkify=_substance_link)
    cas = tables.Column(Message("CAS number"))
    produced_lb = NumberColumn(Message("Produced, lb"))
    used_lb = NumberColumn(Message("Used, lb"))
    comment = tables.Column(Message("Comment"))

    class Meta:
        empty_text = Message("None listed. Most farms have none.")
