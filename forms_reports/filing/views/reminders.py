from datetime import timedelta

from django.contrib import messages
from django.db.models import Count, Min
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect

from aer.core.errors import Refused
from aer.tables import render_tables
from emissions.models import ReportingYear
from facilities.access import SignedInRequest, needs
from facilities.models import Duty
from forms_reports.filing import reminders as reminding
from forms_reports.filing.tables import RemindersTable
from forms_reports.models import Reminder


@needs(Duty.REVIEW, staff_may_look=True)
def reminders(request: SignedInRequest, year: str) -> HttpResponseBase:
    season = get_object_or_404(ReportingYear, key=year)
    if request.method == "POST":
        try:
            count = reminding.remind_now(season, request.user)
            facilities = "1 facility" if count == 1 else f"{count:,} facilities"
            messages.success(request, f"A reminder is on its way to {facilities}.")
        except Refused as refusal:
            messages.info(request, str(refusal))
        return redirect("filing:reminders", year)

    not_filed = reminding.not_filed(season)
    occasions = Reminder.objects.filter(year=season).values("occasion")
    sent = occasions.annotate(day=Min("sent_on"), facilities=Count("pk")).order_by("-day")
    context = {
        "title": f"Reminders to file for {season}",
        "year": season,
        "not_filed": (outstanding := not_filed.count()),
        "unreachable": outstanding - reminding.reachable(not_filed).count(),
        "to_remind": reminding.yet_to_remind(season, reminding.staff_occasion()).count(),
        "planned": [season.due + timedelta(days) for days in reminding.DAYS_FROM_DUE_DATE],
        "table": RemindersTable(list(sent)),
    }
    return render_tables(request, "filing/reminders.html", context)
