from datetime import datetime, time

from django.db.models import Q, QuerySet
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.timezone import make_aware
from django.views.decorators.http import require_safe

from aer.tables import render_tables
from facilities.access import SignedInRequest, staff_only
from facilities.forms import LogSearchForm
from facilities.models import Facility, LogEntry
from facilities.tables import LogTable


@require_safe
def facility_log(request: SignedInRequest, pk: int) -> HttpResponseBase:
    facility = get_object_or_404(Facility.objects.visible_to(request.user), pk=pk)
    search = LogSearchForm(request.GET)
    own = LogEntry.objects.visible_to(request.user).filter(facility__in=facility.entries())
    entries = _found(own, search)
    table = LogTable(entries, exclude=["facility"])
    context = {"title": table.title, "facility": facility, "search": search, "table": table}
    return render_tables(request, "facilities/log.html", context)


@staff_only
@require_safe
def district_log(request: SignedInRequest) -> HttpResponseBase:
    search = LogSearchForm(request.GET)
    table = LogTable(_found(LogEntry.objects.all(), search).select_related("facility"))
    context = {"title": "Activity", "search": search, "table": table}
    return render_tables(request, "facilities/log.html", context)


def _found(entries: QuerySet[LogEntry], search: LogSearchForm) -> QuerySet[LogEntry]:
    if words := search.chosen():
        entries = entries.filter(
            Q(text__icontains=words)
            | Q(user__name__icontains=words)
            | Q(facility__name__icontains=words)
            | Q(facility__district_id=words)
        )
    if since := search.chosen("since"):
        entries = entries.filter(at__gte=make_aware(datetime.combine(since, time.min)))
    if until := search.chosen("until"):
        entries = entries.filter(at__lte=make_aware(datetime.combine(until, time.max)))
    return entries.select_related("user")
