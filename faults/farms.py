"""Invented farms, what their people do on the site, and what that must leave in the database."""

from decimal import Decimal
from functools import cache
from itertools import count

from django.db import connection
from django.db.models import Count, Sum
from django.urls import reverse
from django.utils import timezone

from aer.passwords import LeanArgon2Hasher
from emissions.models import Report, Status, Throughput
from emissions.writing import facility_data
from facilities.models import LogEntry, OutgoingMail, Role, StaffRole, User
from faults.visitor import Visitor
from forms_reports.core.record import sha256_of
from forms_reports.filing.bulk import DraftToFile, file_in_bulk
from forms_reports.filing.records import all_record_faults
from forms_reports.filing.tallies import rebuild_tallies
from forms_reports.models import CopyOfRecord, FeeSchedule, Filing, SignedPdf, Submission, Tally
from forms_reports.models.filings import TOTAL_FIELDS
from tests.support.files import pdf_text
from tests.support.people import PASSWORD, make_facility, make_user
from tests.support.reports import (
    data_with,
    example_data,
    process,
    set_illustrative_rates,
    store_report,
)
from tests.support.servers import wait_for

FEE = Decimal("4144.38")

_numbers = count(1)


@cache
def _password_hash():
    hasher = LeanArgon2Hasher()
    return hasher.encode(PASSWORD, hasher.salt())


def new_user(label, *membership, **fields):
    user = make_user(f"{label}{next(_numbers)}", *membership, **fields)
    User.objects.filter(pk=user.pk).update(password=_password_hash())
    return user


def new_facility():
    number = next(_numbers)
    return make_facility(f"Dairy {number}", str(990_000 + number))


class Farm:
    """The 2006-07 worked example as a draft, with its signer signed in."""

    def __init__(self, site):
        self.site, self.facility = site, new_facility()
        self.signer = new_user("signer", self.facility, Role.SIGNER)
        self.report = store_report(self.facility, example_data("2007-dairy"))
        self.visitor = Visitor(site, self.signer)

    def path(self, name, *arguments):
        return reverse(name, args=[self.report.pk, *arguments])

    def open(self, name, *arguments):
        return self.visitor.get(self.path(name, *arguments))

    def sign(self, page=None):
        """Returns the receipt's path."""
        page = page or self.open("filing:submit")
        typed = {"declared": "on", "name": self.signer.name, "password": PASSWORD}
        receipt = self.visitor.send(page, "declared", **typed).location
        assert "/versions/" in receipt
        return receipt

    def stored_milking_cows(self):
        rows = Throughput.objects.filter(process__source__report=self.report)
        return rows.get(process__activity="58a").amount

    def signing_rows(self):
        """How many there are of each thing that one signing writes."""
        versions = Submission.objects.filter(report=self.report)
        log = LogEntry.objects.filter(facility=self.facility, text__startswith="Signed and")
        return {
            "versions": versions.count(),
            "records": CopyOfRecord.objects.filter(submission__in=versions).count(),
            "version in force": sum(
                Filing.objects.filter(report=self.report).values_list("version", flat=True)
            ),
            "log entries": log.count(),
            "mail": OutgoingMail.objects.filter(recipient=self.signer.email).count(),
        }

    def assert_signed(self, times):
        rows = self.signing_rows()
        assert rows == dict.fromkeys(rows, times)
        assert (Report.objects.get(pk=self.report.pk).status == Status.DRAFT) == (times == 0)

    def assert_receipts_arrive(self):
        mail = OutgoingMail.objects.filter(recipient=self.signer.email)
        wait_for(lambda: not mail.exclude(status="sent").exists(), "receipts to be mailed")
        assert self.site.mailbox.recipients.count(self.signer.email) >= mail.count()

    def assert_filed_once(self):
        """The rows, the receipt in the mailbox, and a PDF that names the signed record."""
        self.assert_signed(1)
        submission = Submission.objects.get(report=self.report)
        assert submission.fee == FEE
        self.assert_receipts_arrive()
        pdf = self.open("filing:signed_pdf", 1).content
        assert sha256_of(pdf) == SignedPdf.objects.get(submission=submission).sha256
        assert submission.sha256 in "".join(pdf_text(pdf).split())


def administrator_at(site):
    return Visitor(site, new_user("administrator", staff_role=StaffRole.ADMINISTRATOR))


def signed_reports(number, year):
    """Of farms that have no people, filed without the site to save time."""
    if not FeeSchedule.objects.filter(year=year).exists():
        set_illustrative_rates(year)
    signer, herd = new_user("signer"), data_with(process(), year=year)
    reports = [store_report(new_facility(), herd) for _ in range(number)]
    at = timezone.now()
    file_in_bulk(
        [DraftToFile(r, herd.but(facility=facility_data(r.facility)), signer, at) for r in reports]
    )
    rebuild_tallies()
    return reports


def assert_district_is_sound():
    """Every hash holds, and the running totals are the sum of the filings."""
    assert list(all_record_faults()) == []
    sums = {f"total_{name}": Sum(name, default=0) for name in TOTAL_FIELDS}
    tallied = Tally.objects.aggregate(reports=Sum("filed", default=0), **sums)
    assert tallied == Filing.objects.aggregate(reports=Count("pk"), **sums)
    assert tallied["reports"] == Report.objects.counted().exclude(status=Status.DRAFT).count()
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            assert cursor.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
            assert cursor.execute("PRAGMA foreign_key_check").fetchall() == []
