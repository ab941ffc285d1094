import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html_join

from aer.core.decimals import dollars, round_to
from aer.core.messages import Message
from aer.tables import BaseTable, NumberColumn
from facilities.models import User
from forms_reports.filing.account import AccountLine
from forms_reports.filing.adjusting import may_adjust
from forms_reports.filing.balances import paid_ahead

AS_FIGURES = {"cell": {"class": "figure"}}


class AccountTable(BaseTable):
    title = Message("Charges and payments")

    dated = tables.DateColumn(
        "BRIEF_DATE_FORMAT", verbose_name=Message("Date"), attrs={"td": {"class": "day"}}
    )
    text = tables.Column(Message("Entry"))
    amount = NumberColumn(Message("Amount"), places=2, prefix="$")
    balance = NumberColumn(Message("Balance"), places=2, prefix="$")

    class Meta:
        orderable = False
        empty_text = Message("Nothing has been billed or paid yet.")

    def value_dated(self, record: AccountLine) -> object:
        return record.dated

    def render_amount(self, record: AccountLine) -> str:
        return dollars(record.amount) if record.amount else ""

    def value_amount(self, record: AccountLine) -> object:
        return round_to(record.amount, 2)

    def render_balance(self, record: AccountLine) -> str:
        return paid_ahead(-record.balance) if record.is_ahead else dollars(record.balance)

    def value_balance(self, record: AccountLine) -> object:
        return round_to(record.balance, 2)


class StaffAccountTable(AccountTable):
    reversible = tables.Column("Mistake?", empty_values=(), exclude_from_export=True)

    class Meta(AccountTable.Meta):
        pass

    def __init__(self, lines: list[AccountLine], report_pk: int, user: User | None = None) -> None:
        super().__init__(lines)
        self.report_pk, self.user = report_pk, user

    def render_reversible(self, record: AccountLine) -> str:
        links, adjustment = {}, record.adjustment
        if record.reversible and (self.user is None or self.user.may_record_money):
            place = [self.report_pk, record.reversible]
            links["Reverse"] = reverse("filing:reverse", args=place)
            if record.amount < 0:
                links["Move"] = reverse("filing:move", args=place)
        elif adjustment and self.user and may_adjust(self.user, adjustment.kind):
            links["Reverse"] = reverse("filing:reverse_adjustment", args=[adjustment.pk])
        named = f"{record.text}, {dollars(abs(record.amount))}" if record.amount else record.text
        return format_html_join(
            " · ",
            '<a href="{}">{}<span class="visually-hidden"> {}</span></a>',
            ((url, label, named) for label, url in links.items()),
        )


class EntryChangesTable(BaseTable):
    title = Message("Changes to entries")

    part = tables.Column(Message("Where"))
    field = tables.Column(Message("What"))
    before = tables.Column(Message("Before"))
    after = tables.Column(Message("After"))

    class Meta:
        orderable = False
        prefix = "entries-"
        empty_text = Message("No entry is different.")


class ResultChangesTable(BaseTable):
    title = Message("Changes to pounds and fees")

    field = tables.Column(Message("What"))
    before = tables.Column(Message("Before"), attrs=AS_FIGURES)
    after = tables.Column(Message("After"), attrs=AS_FIGURES)

    class Meta:
        orderable = False
        prefix = "results-"
        empty_text = Message("The pounds and the fees are the same.")


class RemindersTable(BaseTable):
    title = "Reminders sent"

    day = tables.Column("Sent on")
    occasion = tables.Column()
    facilities = NumberColumn()

    class Meta:
        orderable = False
        empty_text = "No reminder has been sent for this year."
