from datetime import date, datetime
from decimal import Decimal
from http import HTTPStatus
from typing import Annotated, Any

from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.utils import timezone
from ninja import Header, Query, Router
from pydantic import AliasPath, BeforeValidator, Field, field_validator

from aer.core.decimals import reads_two_ways
from aer.core.documents import Document, Money, Text
from aer.core.errors import BadInput
from api.authentication import WRITE, ApiRequest
from api.bodies import json_body
from api.description import described
from api.idempotency import record_once
from api.lookups import refuse_mistaken_filters
from api.paging import Moment, PageQuery, page_of
from api.problems import BODY, Fault, Problem
from api.schemas import Day, Dollars, Id, Key, Output, Page, Words
from emissions.core.report import Name
from emissions.models import Report
from facilities.models import Duty, Facility
from forms_reports.filing.ledger import entry_problems
from forms_reports.filing.payment_warnings import NeedsConfirmation
from forms_reports.filing.references import report_number_in
from forms_reports.filing.transitions import require_staff
from forms_reports.models import Payment, PaymentKind

router = Router(tags=["Payments"])

IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        min_length=1,
        max_length=255,
        description="Your own name for this payment. Sent again, it records nothing more.",
    ),
]


def _id_in_reference(name: Any) -> Any:
    if not (isinstance(name, str) and any(map(str.isalpha, name))):
        return name
    if (number := report_number_in(name)) is None:
        raise ValueError(f"{name[:40]!r} is not an id or a reference; is it mistyped?")
    return number


ReportKey = Annotated[Key, BeforeValidator(_id_in_reference, json_schema_input_type=Key | str)]


class PaymentQuery(PageQuery):
    report: ReportKey | None = Field(None, description="A report's `id` or `reference`.")
    facility: Key | None = Field(None, description="A facility's `id`.")
    year: Words | None = Field(None, description="The report's year.")
    changed_since: Moment | None = Field(None, description="Recorded or reversed since this time.")


class NewPayment(Document):
    report: Name = Field(description="Its `id`, or the `reference` on its remittance slip.")
    amount: Money = Field(description="Dollars, more than zero, for a refund too.")
    kind: PaymentKind = PaymentKind.PAYMENT
    check_number: Name = ""
    received_on: Day | None = Field(None, description="Today, if it is left out.")
    answer: Text = Field("", description="From the 409 that questioned this payment.")

    @field_validator("amount", mode="before")
    @classmethod
    def _reads_one_way(cls, amount: Any) -> Any:
        if isinstance(amount, str | Decimal) and reads_two_ways(str(amount)):
            raise ValueError(f"{amount} may mean thousands; write dollars and cents, like 1200.00")
        return amount

    def entries(self) -> dict[str, Any]:
        entries = {name: getattr(self, name) for name in ("amount", "kind", "received_on")}
        return entries | {"check_number": self.check_number.strip()}


class PaymentReversal(Output):
    at: datetime
    reason: str


class LedgerEntry(Output):
    id: Id
    report: Id = Field(validation_alias="report_id")
    facility: Id = Field(validation_alias=AliasPath("report", "facility", "survivor_id"))
    year: str = Field(validation_alias=AliasPath("report", "year_id"))
    kind: PaymentKind
    amount: Dollars = Field(description="Negative for a refund.")
    check_number: str
    received_on: date
    recorded_at: datetime
    moved_from: Id | None = Field(
        validation_alias="moved_from_id", description="The reversed payment that this replaces."
    )
    reversal: PaymentReversal | None = Field(None, description="If set, it no longer counts.")


class PaymentPage(Page):
    results: list[LedgerEntry]


@router.get("payments", summary="List payments", response=PaymentPage, openapi_extra=described(422))
def list_payments(request: ApiRequest, query: Query[PaymentQuery]) -> PaymentPage:
    """For district staff. In order of `id`, those that were reversed included."""
    require_staff(request.user)
    rows, following = page_of(request, _matching(query), query)
    if not rows:
        refuse_mistaken_filters(request.user, query.year, query.facility)
    return PaymentPage(results=list(map(LedgerEntry.model_validate, rows)), next=following)


@router.post(
    "payments",
    summary="Record a payment",
    auth=WRITE,
    response={201: LedgerEntry},
    openapi_extra=described(409, takes=NewPayment),
)
def record_payment(
    request: ApiRequest, response: HttpResponse, key: IdempotencyKey = None
) -> LedgerEntry:
    """For staff who record money. A likely slip, such as a repeated check number or a misplaced
    decimal point, gets 409 and an `answer`. If the payment is right, send it again with that."""
    request.user.require(Duty.RECORD_MONEY)
    sent = NewPayment.checked(json_body(request))
    if problems := entry_problems(sent.entries(), timezone.localdate()):
        raise BadInput(*(f"{name}: {problem}" for name, problem in problems.items()))
    try:
        payment, is_repeat = record_once(
            _report_named(sent.report), request.user, sent.entries(), key, sent.answer
        )
    except NeedsConfirmation as question:
        raise Problem(
            HTTPStatus.CONFLICT,
            f"{question} If so, send it again with this `answer`.",
            faults=[Fault(place=BODY, cause=doubt) for doubt in question.doubts],
            answer=question.answer,
        ) from None
    if is_repeat:
        response["Idempotent-Replayed"] = "true"
    return LedgerEntry.model_validate(payment)


def _matching(query: PaymentQuery) -> QuerySet[Payment]:
    payments = Payment.objects.select_related("report__facility", "reversal")
    if query.report:
        payments = payments.filter(report=query.report)
    if query.facility:
        entries = Facility.objects.with_duplicates([query.facility])
        payments = payments.filter(report__facility__in=entries)
    if query.year:
        payments = payments.filter(report__year=query.year)
    if since := query.changed_since:
        payments = payments.filter(Q(recorded_at__gte=since) | Q(reversal__at__gte=since))
    return payments


def _report_named(name: str) -> Report:
    is_id = name.isascii() and name.isdecimal() and len(name) < 19
    if report := Report.objects.filter(pk=int(name) if is_id else report_number_in(name)).first():
        return report
    raise BadInput(f"report: no report has the id or reference {name[:40]!r}")
