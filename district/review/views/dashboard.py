"""The season at a glance, and who has not filed."""

from django.http import HttpResponseBase
from django.views.decorators.http import require_safe

from district.program.checklist import checklist
from district.register.sales import said_to_be_sold
from district.review.not_filed import NotFiledFilter, NotFiledTable
from district.review.totals import totals_context
from district.review.views.seasons import open_season, season_page
from facilities.access import SignedInRequest, staff_only
from facilities.models import AccessRequest, Facility
from forms_reports.core.wording import fee_text
from forms_reports.models import Tally

FARMS_NAMED = 5


@staff_only
@require_safe
def dashboard(request: SignedInRequest) -> HttpResponseBase:
    season = open_season(request)
    over = season.over_threshold_and_not_filed()
    named = over.order_by("facility_id")[:FARMS_NAMED]
    return season_page(
        request,
        season,
        "dashboard",
        f"The {season.year} season",
        money=_money(season.whole),
        over_threshold=Facility.objects.filter(pk__in=named.values("facility")),
        over_threshold_count=over.count(),
        has_board_counts=season.year.board_counts.exists,
        said_sold=said_to_be_sold()[:FARMS_NAMED],
        access_requests=AccessRequest.objects.waiting().count(),
        under_earlier_rule=Tally.objects.filter(earlier_rule__gt=0).exists,
        steps_left=_steps_left() if request.user.is_administrator else [],
        **totals_context(season),
    )


@staff_only
@require_safe
def not_filed(request: SignedInRequest) -> HttpResponseBase:
    season = open_season(request)
    found = NotFiledFilter(request.GET, season)
    return season_page(
        request,
        season,
        "not_filed",
        f"Not filed for {season.year}",
        form=found.form,
        table=NotFiledTable(found, request.user.may_review),
    )


def _money(whole: Tally) -> dict[str, str]:
    is_priced = not whole.incomplete
    # A rate that is set later adds to a surcharge, but never brings one on.
    nobody_is_surcharged = not (whole.late or whole.surcharge)
    return {
        "fees": fee_text(whole.fee, is_priced),
        "surcharges": fee_text(whole.surcharge, is_priced or nobody_is_surcharged),
        "balance": fee_text(whole.balance, is_priced),
    }


def _steps_left() -> list[str]:
    return [step.title for step in checklist() if not step.done]
