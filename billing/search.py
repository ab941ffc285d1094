"""Finding money by a check's number, a reference, an amount or a name."""

from contextlib import suppress

from django.db.models import Q, QuerySet

from aer.core.decimals import MAX_QUANTITY, parse_number
from billing.models import Item, Stage
from emissions.models import Report
from facilities.models import Facility
from forms_reports.filing.payment_warnings import bare_number
from forms_reports.filing.references import report_numbers_in
from forms_reports.models import Payment


def reports_named(text: str) -> QuerySet[Report]:
    return Report.objects.filter(pk__in=report_numbers_in(text)).select_related("facility")


def payments_found(text: str) -> QuerySet[Payment]:
    facilities = Facility.objects.with_duplicates(Facility.objects.matching(text).values("pk"))
    found = Q(report__in=report_numbers_in(text)) | Q(report__facility__in=facilities)
    payments = Payment.objects.filter(found | _with_amount(text))
    payments |= Payment.objects.with_check_number(text)
    related = ("report__facility", "reversal", "moved_to")
    return payments.select_related(*related).order_by("-received_on", "-pk")


def items_found(text: str) -> QuerySet[Item]:
    found = Q(reference__icontains=text) | Q(payer__icontains=text) | Q(district_id=text)
    found |= Q(placements__payment__report__in=report_numbers_in(text)) | _with_amount(text)
    if number := bare_number(text):
        found |= Q(bare_number=number)
    return Item.objects.filter(found, deposit__stage=Stage.RECORDED).distinct().order_by("-pk")


def _with_amount(text: str) -> Q:
    """Only with its dollar sign or its cents, or every check number would be an amount too."""
    with suppress(ValueError):
        amount = parse_number(text.removeprefix("$"))
        if ("$" in text or "." in text) and abs(amount) <= MAX_QUANTITY:
            return Q(amount__in=(amount, -amount))
    return Q(pk=None)
