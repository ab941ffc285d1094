from datetime import datetime

import django_tables2 as tables
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.html import format_html
from django.utils.translation import get_language, gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from aer.core.messages import Message
from aer.language import ENGLISH
from aer.tables import BaseTable, NumberColumn
from facilities.enrollment import Enrollment
from facilities.models import AccessRequest, Facility, LogEntry, User

TYPED = {"td": {"class": "typed sentence"}}


class TimeColumn(tables.Column):
    def render(self, value: datetime) -> str:
        return date_format(timezone.localtime(value), gettext("M j, Y, g:i a"))

    def value(self, value: datetime) -> str:
        return timezone.localtime(value).isoformat(" ", "seconds")


class ActionColumn(tables.Column):
    """A link to one of the record's pages, named after the record for a screen reader."""

    def __init__(self, text: str, url_name: str) -> None:
        self.text, self.url_name = text, url_name
        super().__init__(text, empty_values=(), orderable=False, exclude_from_export=True)

    def render(self, record: Facility | AccessRequest) -> str:
        url = reverse(self.url_name, args=[record.pk])
        hidden = format_html('<span class="visually-hidden">: {}</span>', record)
        return format_html('<a href="{}">{}{}</a>', url, self.text, hidden)


class FacilityTable(BaseTable):
    title = "Facilities"

    name = tables.Column("Name", linkify=True, order_by=("name", "pk"))
    district_id = tables.Column("Facility ID")
    place_id = tables.Column("Place ID")
    city = tables.Column()
    county = tables.Column()
    signer_count = NumberColumn("Signers")
    enrollment = tables.Column(linkify=("enrolling:facility", [tables.A("pk")]))
    people = ActionColumn("People", "facilities:members")
    edit = ActionColumn("Edit", "facilities:edit")

    def render_name(self, value: str, record: Facility) -> str:
        return f"{value} ({record.mark})" if record.mark else value

    def value_name(self, value: str) -> str:
        return value

    def render_enrollment(self, value: str) -> str:
        return Enrollment(value).label


class RequestTable(BaseTable):
    title = "Access requests"

    asked_at = TimeColumn()
    name = tables.Column("Who", accessor="user__name")
    email = tables.Column(accessor="user__email")
    facility = tables.Column(order_by="facility__name")
    role = tables.Column("Asks to be")
    decide = ActionColumn("Decide", "facilities:decide_request")

    class Meta:
        empty_text = "Nobody is waiting for access."

    def value_facility(self, value: Facility) -> str:
        return str(value)


class AccountTable(BaseTable):
    title = "Accounts"

    name = tables.Column("Name")
    email = tables.Column(linkify=("facilities:manage_account", [tables.A("pk")]))
    staff_role = tables.Column("Staff role")
    has_second_factor = tables.Column("Authenticator app")
    last_login = TimeColumn("Last sign-in")
    is_active = tables.Column("Account")

    class Meta:
        empty_text = "No account matches."

    def render_has_second_factor(self, value: bool) -> str:
        return "Yes" if value else "No"

    def render_is_active(self, value: bool) -> str:
        return "Open" if value else "Closed"


class LogTable(BaseTable):
    title = pgettext_lazy("log", "Activity")

    at = TimeColumn(_("When"), order_by=("at", "pk"))
    user = tables.Column(_("Who"), orderable=False, empty_values=())
    facility = tables.Column(orderable=False, linkify=True)
    text = tables.Column(_("What"), orderable=False, attrs=TYPED)

    class Meta:
        empty_text = _("No activity to show.")

    def render_user(self, value: User | None) -> str:
        if value is None:
            return Message("The system")
        return (
            Message("{person} (district)", person=value) if value.is_district_staff else str(value)
        )

    def value_facility(self, value: Facility) -> str:
        return str(value)

    def render_text(self, value: str, record: LogEntry) -> str:
        if record.internal:
            return format_html('<span class="tag">Staff only</span> {}', value)
        if isinstance(record.message, Message) or get_language() == ENGLISH:
            return record.message
        return format_html('<span lang="{}">{}</span>', ENGLISH, value)

    def value_text(self, value: str, record: LogEntry) -> str:
        return f"Staff only: {value}" if record.internal else record.message


class MailTable(BaseTable):
    title = "Unsent mail"

    queued_at = TimeColumn()
    recipient = tables.Column()
    subject = tables.Column()
    status = tables.Column()
    attempts = NumberColumn()
    problem = tables.Column(attrs=TYPED)

    class Meta:
        empty_text = "No mail is waiting, and none has failed."
