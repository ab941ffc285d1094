from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.template.loader import get_template

from aer.core.messages import Message
from aer.tables import BaseTable, DayColumn, NumberColumn
from forms_reports.core.wording import fee_text, joined
from forms_reports.farms.figures import Figures
from forms_reports.farms.listing import Farm, Stage
from forms_reports.filing.references import reference_of

FARMS_PER_PAGE = 200


@dataclass(frozen=True)
class FarmRow:
    farm: Farm
    figures: Figures
    extended_to: date | None = None

    @property
    def sort_name(self) -> str:
        return self.farm.facility.name.casefold()

    @property
    def progress(self) -> int:
        return list(Stage).index(self.farm.stage)

    @property
    def reference(self) -> str:
        return reference_of(self.farm.report) if self.farm.report else ""

    @property
    def fee_note(self) -> str:
        figures = self.figures
        notes = [
            Message("not signed") if figures.fee is not None and figures.owed is None else "",
            "" if figures.complete else Message("a rate is not set"),
            Message("illustrative rates") if figures.illustrative else "",
        ]
        return joined(notes, "; ")


class AmountColumn(NumberColumn):
    """An amount that waits for a rate is a minimum, and never reads as zero."""

    def render(self, value: Decimal | int, record: FarmRow) -> str:  # type: ignore[override]
        return fee_text(Decimal(value), record.figures.complete)

    def value(self, value: Decimal | int, record: FarmRow) -> Any:  # type: ignore[override]
        return super().value(value) if value or record.figures.complete else None


class FarmTable(BaseTable):
    """The columns that are not `visible` are in the download alone."""

    name = tables.Column(Message("Farm"), accessor="farm__facility__name", order_by="sort_name")
    stage = tables.Column(Message("Status"), accessor="farm__stage", order_by="progress")
    fee = AmountColumn(Message("Fee"), accessor="figures__fee", places=2)
    owed = AmountColumn(Message("To pay"), accessor="figures__owed", places=2)
    district_id = tables.Column(Message("Facility ID"), accessor="farm__facility__district_id")
    county = tables.Column(Message("County"), accessor="farm__facility__county")
    voc = NumberColumn(Message("VOC, tons"), accessor="figures__tons__VOC", places=2)
    pm = NumberColumn(Message("PM, tons"), accessor="figures__tons__PM", places=2)
    nh3 = NumberColumn(Message("Ammonia, tons"), accessor="figures__tons__NH3", places=2)
    fee_note = tables.Column(Message("Note on the fee"), visible=False)
    errors = NumberColumn(Message("Errors"), accessor="figures__errors", visible=False)
    unexplained = NumberColumn(
        Message("Unexplained warnings"), accessor="figures__unexplained", visible=False
    )
    extended_to = DayColumn(Message("Due date extended to"), visible=False)
    reference = tables.Column(Message("Reference"), visible=False)

    class Meta:
        empty_text = Message("No farm fits the search.")

    def __init__(self, rows: list[FarmRow], year: str, all_ticked: bool) -> None:
        self.title, self.all_ticked = Message("Your farms, {year}", year=year), all_ticked
        super().__init__(rows)

    def paginate(self, *args: Any, **kwargs: Any) -> Any:
        return super().paginate(*args, **kwargs | {"per_page": FARMS_PER_PAGE})

    def render_name(self, record: FarmRow) -> str:
        context = {"farm": record.farm, "ticked": self.all_ticked}
        return get_template("farms/name_cell.html").render(context)

    def value_name(self, value: str) -> str:
        return value

    def render_stage(self, record: FarmRow) -> str:
        return get_template("farms/stage_cell.html").render(vars(record))

    def value_stage(self, value: Stage) -> str:
        return value.label
