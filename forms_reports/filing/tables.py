import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html

from aer.core.decimals import dollars
from aer.tables import NumberColumn, Table
from forms_reports.filing.account import Line

AS_FIGURES = {"cell": {"class": "figure"}}


class AccountTable(Table):
    title = "Charges and payments"

    dated = tables.DateColumn("M j, Y", verbose_name="Date")
    text = tables.Column("Entry")
    amount = NumberColumn("Amount", places=2, prefix="$")
    balance = NumberColumn("Balance", places=2, prefix="$")

    class Meta:
        orderable = False
        empty_text = "Nothing has been billed or paid yet."

    def value_dated(self, record: Line) -> object:
        return record.dated


class StaffAccountTable(AccountTable):
    reversible = tables.Column("Mistake?", default="", exclude_from_export=True)

    class Meta(AccountTable.Meta):
        pass

    def __init__(self, lines: list[Line], report_pk: int) -> None:
        super().__init__(lines)
        self.report_pk = report_pk

    def render_reversible(self, record: Line) -> str:
        return format_html(
            '<a href="{}">Reverse<span class="visually-hidden"> {}, {}</span></a>',
            reverse("filing:reverse", args=[self.report_pk, record.reversible]),
            record.text,
            dollars(abs(record.amount)),
        )


class EntryChangesTable(Table):
    title = "Changes to entries"

    part = tables.Column("Where")
    field = tables.Column("What")
    before = tables.Column()
    after = tables.Column()

    class Meta:
        orderable = False
        prefix = "entries-"
        empty_text = "No entry is different."


class ResultChangesTable(Table):
    title = "Changes to pounds and fees"

    field = tables.Column("What")
    before = tables.Column(attrs=AS_FIGURES)
    after = tables.Column(attrs=AS_FIGURES)

    class Meta:
        orderable = False
        prefix = "results-"
        empty_text = "The pounds and the fees are the same."


class RemindersTable(Table):
    title = "Reminders sent"

    day = tables.Column("Sent on")
    occasion = tables.Column()
    facilities = NumberColumn()

    class Meta:
        orderable = False
        empty_text = "No reminder has been sent for this year."
