"""The season at a glance, and who has not filed."""

from django.http import HttpResponseBase
from django.views.decorators.http import require_safe

from district.program.checklist import checklist
from district.review.not_filed import NotFiledFilter, NotFiledTable
from district.review.totals import totals_context
from district.review.views.seasons import open_season, season_page
from facilities.access import SignedInRequest, staff_only
from facilities.models import AccessRequest, Facility
from forms_reports.core.wording import fee_text

FARMS_NAMED = 5


@staff_only
@require_safe
def dashboard(request: SignedInRequest) -> HttpResponseBase:
    season = open_season(request)
    whole = season.whole
    over = list(season.over_threshold_and_not_filed().values_list("facility", flat=True))
    money = {"fees": whole.fee, "surcharges": whole.surcharge, "balance": whole.balance}
    return season_page(
        request,
        season,
        "dashboard",
        f"The {season.year} season",
        money={name: fee_text(amount, not whole.incomplete) for name, amount in money.items()},
        over_threshold=Facility.objects.filter(pk__in=over[:FARMS_NAMED]),
        over_threshold_count=len(over),
        has_board_counts=season.year.board_counts.exists,
        access_requests=AccessRequest.objects.waiting().count(),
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
        table=NotFiledTable(found),
    )


def _steps_left() -> list[str]:
    return [step.title for step in checklist() if not step.done]
