"""Keeping the demo in season, whatever the date."""

from datetime import date, timedelta

from django.utils import timezone

from aer.core.documents import Standing
from aer.core.messages import Message
from district.fees.publishing import publish_schedule
from district.forms import digest
from district.program.changes import YEAR_FIELDS, change_year, open_year
from district.program.saving import values_of
from emissions.models import ReportingYear
from facilities.models import User
from forms_reports.core.schedules import illustrative_schedule

LEAST_NOTICE = timedelta(days=14)
EXTENSION = timedelta(days=60)
INVENTED = {
    "due_source": Message("Invented for the demo"),
    "due_standing": Standing.ILLUSTRATIVE.value,
}


def keep_in_season(administrator: User) -> ReportingYear:
    """Returns the season's year. The year under way gets no rates, so that one can enter them."""
    today = timezone.localdate()
    while (last := ReportingYear.objects.all()[0]).ends < today:
        number = last.ends.year + 1
        year = ReportingYear(
            key=str(number),
            starts=last.ends + timedelta(days=1),
            ends=date(number, 12, 31),
            due=date(number + 1, 5, 1),
            edition=last.edition,
            **INVENTED,
        )
        open_year(year, administrator)
    ended = ReportingYear.objects.filter(ends__lt=today)
    season = ended[0]
    if season.due < today + LEAST_NOTICE:
        present = values_of(season, YEAR_FIELDS)
        moved = present | INVENTED | {"due": today + EXTENSION}
        change_year(season, moved, digest(present), administrator)
    for year in ended.filter(schedules=None):
        publish_schedule(year, illustrative_schedule(), None, administrator)
    return ended[0]
