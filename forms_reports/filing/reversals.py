"""Taking an adjustment back. It stays on the account, and no longer counts."""

from dataclasses import replace
from datetime import datetime

from django.db import transaction
from django.utils import timezone

from aer.core.errors import Refused
from emissions.editing import lock_farm, locked
from emissions.models import Report
from facilities.models import LogEntry, User
from forms_reports.core import causes
from forms_reports.core.schedules import NO_RATES
from forms_reports.filing.adjusting import announce, require_authority
from forms_reports.filing.assessment import assess, open_bill
from forms_reports.filing.audits import restore_figures
from forms_reports.filing.bills import LEDGER_KINDS, Basis
from forms_reports.filing.reopening import close_again
from forms_reports.filing.transitions import require_reason
from forms_reports.models import Adjustment, AdjustmentKind, AdjustmentReversal, Filing


@transaction.atomic
def reverse_adjustment(
    adjustment: Adjustment, user: User, reason: str, *, at: datetime | None = None
) -> AdjustmentReversal:
    require_authority(user, adjustment.kind)
    at = at or timezone.now()
    facility = lock_farm(adjustment.facility)
    is_farm_wide = adjustment.kind == AdjustmentKind.EXTENSION
    reports = Report.objects.of(facility) if is_farm_wide else facility.reports.all()
    report = reports.filter(year=adjustment.year_id).first()
    filing = open_bill(locked(report), at) if report else None
    if AdjustmentReversal.objects.filter(adjustment=adjustment).exists():
        raise Refused("This entry has already been reversed.")
    return take_back(adjustment, filing, user, require_reason(reason, "it is being reversed"), at)


def take_back(
    adjustment: Adjustment,
    filing: Filing | None,
    user: User,
    reason: str,
    at: datetime,
    *,
    ends: bool = False,
) -> AdjustmentReversal:
    """The caller holds the facility's lock, and has opened its bill. What `ends` was no mistake."""
    if is_overtaken(adjustment):
        raise Refused("The rates have been corrected again since. Reverse that correction first.")
    reversal = AdjustmentReversal.objects.create(
        adjustment=adjustment, reason=reason, by=user, at=at
    )
    news = causes.REVERSED.format(entry=adjustment.in_a_sentence).replace("the district's", "its")
    if ends:
        news = causes.AUDIT_ENDED
    before = filing and (filing.fee, filing.surcharge, filing.complete)
    if filing and adjustment.kind == AdjustmentKind.REOPENING:
        close_again(filing, adjustment)
    elif filing:
        always = adjustment.kind not in LEDGER_KINDS
        assess(filing, _without(adjustment, filing), user, at, news, tell=False, always=always)
    if (
        adjustment.correction_id
        and filing
        and before == (filing.fee, filing.surcharge, filing.complete)
    ):
        text = causes.for_the_log(news, adjustment.year_id, reason, to_no_effect=True)
        LogEntry.objects.create(at=at, user=user, facility_id=adjustment.facility_id, text=text)
    else:
        announce(adjustment, news, reason, user, at)
    return reversal


def is_overtaken(adjustment: Adjustment) -> bool:
    """Corrections of the rates come off in the order opposite to that in which they went on."""
    later = Adjustment.objects.unreversed().filter(
        facility=adjustment.facility_id,
        year=adjustment.year_id,
        kind=AdjustmentKind.RATES,
        pk__gt=adjustment.pk,
    )
    return adjustment.kind == AdjustmentKind.RATES and later.exists()


def _without(adjustment: Adjustment, filing: Filing) -> Basis:
    if adjustment.kind == AdjustmentKind.AUDIT:
        return restore_figures(filing)
    basis = Basis.of(filing)
    if adjustment.kind == AdjustmentKind.RATES:
        return basis.at_rates(adjustment.rates_before.data if adjustment.rates_before else NO_RATES)
    if adjustment.kind == AdjustmentKind.PRESENT_RULE:
        return replace(basis, earlier_rule=True)
    return basis
