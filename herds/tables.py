from typing import Any

import django_tables2 as tables
from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.template.loader import render_to_string
from django.utils.functional import cached_property

from aer.core.messages import Message
from aer.tables import BaseTable, NumberColumn
from emissions.models import Report
from facilities.models import Facility
from herds.core import Farm
from herds.models import Choice, Outcome, Upload, UploadRow
from herds.models.upload import TO_IMPORT
from herds.planning import protection

MAY_BE_ADDED = (Choice.OPEN, Choice.CREATE)


def rows_to_show(upload: Upload) -> QuerySet[UploadRow]:
    farm = OuterRef(OuterRef("facility"))
    entries = Facility.objects.filter(Q(pk=farm) | Q(merged_into=farm))
    reports = Report.objects.counted().filter(facility__in=entries, year=upload.year_id)
    rows = upload.rows.select_related("facility")
    if not upload.by_staff:  # A member who has since been removed no longer sees the facility.
        lost = Facility.objects.exclude(pk__in=upload.facilities_in_reach())
        rows = rows.exclude(facility__in=lost)
    return rows.annotate(
        report=Subquery(reports.values("pk")),
        is_protected=Exists(reports.filter(protection(upload))),
    )


class RowTable(BaseTable):
    """A column is added for each class that the file counts."""

    title = Message("Farms in the file")

    farm_id = tables.Column(Message("ID in the file"), accessor="farm__id", visible=False)
    name = tables.TemplateColumn(
        template_name="herds/farm_cell.html", verbose_name=Message("In the file")
    )
    facility = tables.Column(Message("Facility"), empty_values=())
    result = tables.Column(Message("Report"), empty_values=())

    class Meta:
        orderable = False
        empty_text = Message("No farm in the file is in this group.")

    def __init__(self, upload: Upload, rows: QuerySet[UploadRow]) -> None:
        self.upload = upload
        counts: list[tuple[str, Any]] = [
            (animals.value, NumberColumn(animals.label, accessor=f"farm__head__{animals}"))
            for animals in upload.classes
        ]
        super().__init__(rows, extra_columns=counts)

    def value_name(self, record: UploadRow) -> str:
        return record.farm.name

    def render_facility(self, record: UploadRow) -> str:
        context: dict[str, Any] = {
            "upload": self.upload,
            "row": record,
            "query": self.request.GET.urlencode(),
        }
        context["suggestions"] = (
            self.suggestions_for(record) if record.choice == Choice.OPEN else []
        )
        if record.choice in MAY_BE_ADDED:
            alike = (self._lookalikes.get(pk) for pk in record.lookalikes)
            context["lookalikes"] = [f for f in alike if f and f not in context["suggestions"]]
        return render_to_string("herds/facility_cell.html", context)

    def value_facility(self, record: UploadRow) -> str:
        return str(record.facility or record.get_choice_display())

    def render_result(self, record: Any) -> str:
        if self.upload.is_finished:
            return Outcome(record.outcome or Outcome.LEFT_OUT).label
        if record.choice not in TO_IMPORT:
            return Message("Will be left out")
        if record.is_protected:
            return Message("Left alone: the farm has worked on it")
        if not record.farm.has_figures:
            return Outcome.NO_COUNTS.label
        return Message("Untouched draft to update") if record.report else Message("New draft")

    def suggestions_for(self, row: UploadRow) -> list[Facility]:
        return [self._suggested[pk] for pk in row.suggestions if pk in self._suggested]

    @cached_property
    def worked_out(self) -> list[Farm]:
        """The farms on this page that have a count with arithmetic behind it."""
        return [row.record.farm for row in self.paginated_rows if row.record.farm.workings]

    @cached_property
    def _lookalikes(self) -> dict[int, Facility]:
        keys = [pk for row in self.paginated_rows for pk in row.record.lookalikes]
        return Facility.objects.in_bulk(keys)

    @cached_property
    def _suggested(self) -> dict[int, Facility]:
        """The facilities suggested on this page that no row has taken."""
        rows = (row.record for row in self.paginated_rows)
        keys = [pk for row in rows if row.choice == Choice.OPEN for pk in row.suggestions]
        return self.upload.free_facilities().in_bulk(keys)
