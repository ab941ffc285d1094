from http import HTTPStatus
from typing import Annotated, Literal

from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.urls import reverse
from ninja import Header, Query, Router
from ninja.responses import Status as WithStatus
from pydantic import Field

from aer.core.errors import BadInput, Refused
from aer.downloads import PDF, download
from api.authentication import WRITE, ApiRequest
from api.bodies import report_body
from api.description import described
from api.drafts import etag_of, mark_ready_as_seen, put_draft
from api.lookups import find_facility, find_report, find_year, refuse_mistaken_filters
from api.paging import Moment, PageQuery, page_of
from api.problems import Fault, Problem
from api.report_schemas import ReportDetail, ReportPage
from api.schemas import Key, Words
from emissions.core.checks import Place
from emissions.core.report import ReportData
from emissions.editing import require_may_start
from emissions.models import Report, Status
from emissions.workspace import Workspace
from facilities.models import Facility
from forms_reports.filing.records import signed_pdf
from forms_reports.models import Submission
from forms_reports.printing import file_stem, package_pdf
from forms_reports.statements import printout_of

router = Router(tags=["Reports"])

IfMatch = Annotated[str | None, Header(alias="If-Match", description="The report's ETag.")]
IfNoneMatch = Annotated[
    Literal["*"] | None, Header(alias="If-None-Match", description="Never replace a report.")
]


class ReportQuery(PageQuery):
    facility: Key | None = Field(None, description="A facility's `id`.")
    year: Words | None = None
    status: Status | None = None
    changed_since: Moment | None = Field(None, description="At or after this time.")


@router.get("reports", summary="List reports", response=ReportPage, openapi_extra=described(422))
def list_reports(request: ApiRequest, query: Query[ReportQuery]) -> ReportPage:
    """In order of `id`, or with `changed_since` in order of change."""
    reports = Report.objects.visible_to(request.user).select_related(
        "facility__merged_into", "filing"
    )
    reports = reports.filter(**query.model_dump(include={"year", "status"}, exclude_none=True))
    if query.facility:
        reports = reports.filter(facility__in=Facility.objects.with_duplicates([query.facility]))
    if query.changed_since and not query.cursor:  # A cursor is the closer bound for the index.
        reports = reports.filter(changed_at__gte=query.changed_since)
    order = ("changed_at", "pk") if query.changed_since else ("pk",)
    rows, following = page_of(request, reports, query, order)
    if not rows:
        refuse_mistaken_filters(request.user, query.year, query.facility)
    return ReportPage.of(rows, following)


@router.get(
    "reports/{int:id}", summary="Read a report", response=ReportDetail, openapi_extra=described(404)
)
def get_report(request: ApiRequest, response: HttpResponse, id: int) -> ReportDetail:
    """Its file, results, findings and balance. The `ETag` header stands for its file."""
    return _detail(find_report(request.user, id), response)


@router.put(
    "facilities/{int:id}/reports/{slug:year}",
    summary="Make or replace a draft",
    auth=WRITE,
    response={200: ReportDetail, 201: ReportDetail},
    openapi_extra=described(404, 409, 412, 428, takes=ReportData),
)
def put_report(
    request: ApiRequest,
    response: HttpResponse,
    id: int,
    year: str,
    if_match: IfMatch = None,
    if_none_match: IfNoneMatch = None,
) -> WithStatus[ReportDetail]:
    """For the farm's preparers and signers. Replacing needs `If-Match`. Every figure is marked as
    imported, for the signer to confirm. Facility details that are left out are the register's,
    and `place_id` always is."""
    facility = find_facility(request.user, id)
    require_may_start(facility, request.user)
    find_year(year)
    if (data := report_body(request)).year != year:
        raise BadInput(f"year: the file is for {data.year!r}, and the address for {year!r}")
    report, is_new = put_draft(facility, request.user, data, if_match, bool(if_none_match))
    if is_new:
        response["Location"] = reverse("api-v1:get_report", args=[report.pk])
    return WithStatus(
        201 if is_new else 200, _detail(find_report(request.user, report.pk), response)
    )


@router.post(
    "reports/{int:id}/ready",
    summary="Mark a report ready to sign",
    auth=WRITE,
    response=ReportDetail,
    openapi_extra=described(404, 409, 412),
)
def mark_ready(
    request: ApiRequest, response: HttpResponse, id: int, if_match: IfMatch = None
) -> ReportDetail:
    """Names the token's owner as its preparer and tells its signers, who sign on the site. A
    report that has errors gets 409, which lists them."""
    workspace = find_report(request.user, id)
    if request.user.is_district_staff:  # Even while they key in its paper.
        raise PermissionDenied("Only the farm's preparers and signers can mark its report ready.")
    workspace.require_preparer()
    try:
        mark_ready_as_seen(workspace.report, request.user, if_match)
    except Refused as refusal:
        faults = [
            Fault(place=error.place.reference or _key_of(error.place), cause=error.message)
            for error in (workspace.errors if workspace.report.is_editable else [])
        ]
        raise Problem(HTTPStatus.CONFLICT, str(refusal), faults=faults) from None
    return _detail(find_report(request.user, id), response)


@router.get(
    "reports/{int:id}/package.pdf",
    summary="Download the forms",
    openapi_extra=described(404, 422, gives={PDF: {"type": "string", "format": "binary"}}),
)
def get_package(request: ApiRequest, id: int, version: Key | None = None) -> HttpResponse:
    """The signed `version` asked for; else the draft while it can be edited; else the latest."""
    workspace = find_report(request.user, id)
    printout = _signed(workspace, version).printout if version else printout_of(workspace)
    if printout.signature:
        content = signed_pdf(_signed(workspace, printout.signature.version))
    else:
        content = package_pdf(printout)
    return download(content, f"{file_stem(printout)}.pdf", PDF)


@router.get(
    "reports/{int:id}/versions/{int:n}",
    summary="Download a copy of record",
    openapi_extra=described(404, gives={"application/json": {"type": "object"}}),
)
def get_version(request: ApiRequest, id: int, n: int) -> HttpResponse:
    """The very bytes that were signed. Their SHA-256 is the `ETag`, and is on the receipt."""
    submission = _signed(find_report(request.user, id), n)
    headers = {"ETag": f'"{submission.sha256}"'}
    return HttpResponse(submission.record.content, "application/json", headers=headers)


def _detail(workspace: Workspace, response: HttpResponse) -> ReportDetail:
    response["ETag"] = etag_of(workspace.report)
    return ReportDetail.of(workspace)


def _key_of(place: Place) -> str:
    return ".".join(filter(None, (place.step, place.field)))


def _signed(workspace: Workspace, version: int) -> Submission:
    if found := workspace.report.submissions.with_records().filter(version=version).first():
        return found
    cause = f"Report {workspace.report.pk} has no signed version {version}."
    raise Problem(HTTPStatus.NOT_FOUND, cause, place="version")
