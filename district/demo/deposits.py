"""A deposit with one of each outcome, so that the demo has checks to place."""

from datetime import timedelta
from decimal import Decimal

from django.utils import timezone

from aer.sheets import csv_lines
from billing.deposits.importing import receive_file, start_recording
from billing.deposits.samples import bank_sheet
from facilities.models import User
from forms_reports.filing.references import reference_of
from forms_reports.models import Filing


def record_a_deposit(user: User) -> None:
    owing = Filing.objects.filter(balance__gt=500, complete=True).select_related("report")
    part_paid, mistyped = owing.order_by("-pk")[:2]
    checks = [
        ("3101", part_paid.name, reference_of(part_paid.report), "", Decimal("250.00")),
        ("3102", "", reference_of(mistyped.report)[:-1] + "S", "", mistyped.balance),
        ("", "Example Bank", "Interest", "", Decimal("1.87")),
    ]
    sheet = bank_sheet(timezone.localdate() - timedelta(days=1), checks)
    content = "".join(csv_lines(sheet)).encode()
    start_recording(receive_file(user, "example-lockbox.csv", content), user)
