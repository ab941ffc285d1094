"""The herds that inventories count, against the signed versions that they were taken from."""

from collections.abc import Iterator
from contextlib import suppress
from copy import copy

from district.integrity.signed import UNREADABLE
from district.integrity.wording import name_of
from forms_reports.models import CopyOfRecord
from inventory.models import ReportedHerd
from inventory.reported import summary_of


def reported_herd_faults() -> Iterator[str]:
    for herd in wrong_herds():
        what = f"version {herd.submission.version} of {name_of(herd.submission.report)}"
        yield f"The herd that inventories take from {what} is not the one that was signed"


def wrong_herds() -> Iterator[ReportedHerd]:
    related = ("submission__record", "submission__report__facility")
    for herd in ReportedHerd.objects.select_related(*related).order_by("pk").iterator(200):
        with suppress(*UNREADABLE, CopyOfRecord.DoesNotExist):  # `signed_faults` names it.
            if herd.summary != summary_of(copy(herd.submission).statement):
                yield herd
