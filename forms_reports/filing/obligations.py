"""Who owes a year's report, and why the others do not. Lists and reminders all ask here."""

from collections.abc import Collection, Sequence
from typing import Any

from django.db.models import Case, Exists, OuterRef, Q, QuerySet, TextChoices, Value, When
from django.utils.translation import gettext_lazy as _

from emissions.models import Report, ReportingYear
from facilities.models import Facility
from facilities.models.facility import has_any, survivor_key
from forms_reports.models import Filing, Ruling
from herds.models import BoardCount


class Excuse(TextChoices):
    """Why a facility is not asked for a report. It may still file one."""

    EXEMPT = "exempt", _("Exempt")
    CLOSED = "closed", _("Closed")
    UNDER_THRESHOLD = "under_threshold", _("Under the threshold")


def listed(year: ReportingYear) -> QuerySet[Facility]:
    """Each farm once, under the owner who files for the year."""
    return Facility.objects.filing_for(year.ends)


def unfiled(year: ReportingYear) -> QuerySet[Facility]:
    return listed(year).exclude(has_any(Filing.objects.filter(year=year)))


def unfiled_counts(year: ReportingYear) -> QuerySet[BoardCount]:
    """A quick first sifting, which needs only indexes. It knows nothing of merges."""
    filed = Filing.objects.filter(facility=OuterRef("facility"), year=year)
    return BoardCount.objects.filter(~Exists(filed), year=year)


def not_filed(year: ReportingYear) -> QuerySet[Facility]:
    """The facilities that owe the year's report."""
    return with_excuses(unfiled(year), year).filter(excuse="")


def excused(year: ReportingYear) -> QuerySet[Any]:
    """Those that have not filed, and need not. Each has its `excuse`."""
    # Starting from those that may have one spares the database a look at every other facility.
    likely = (
        Ruling.objects.filter(year=year)
        .values("facility")
        .union(
            Facility.objects.filter(closed_on__lt=year.starts).order_by().values("pk"),
            closed_before(year).values("farm"),
            unfiled_counts(year).filter(over_threshold=False).values("facility"),
        )
    )
    return excused_among(likely, year)


def excused_among(
    keys: "Collection[int] | QuerySet[Any, Any]", year: ReportingYear
) -> QuerySet[Any]:
    return with_excuses(unfiled(year).filter(pk__in=keys), year).exclude(excuse="")


def with_excuses(facilities: QuerySet[Facility], year: ReportingYear) -> QuerySet[Any]:
    """Adds `excuse`, which is blank for one that must file. A herd of unknown size must."""
    rulings = Ruling.objects.filter(year=year).values("facility")
    small = BoardCount.objects.filter(facility=OuterRef("pk"), year=year, over_threshold=False)
    closed = Q(closed_on__lt=year.starts) | Q(pk__in=closed_before(year).values("farm"))
    return facilities.annotate(
        excuse=Case(
            When(pk__in=rulings.filter(is_exempt=False), then=Value("")),
            When(pk__in=rulings, then=Value(Excuse.EXEMPT.value)),
            When(closed, then=Value(Excuse.CLOSED.value)),
            When(Exists(small), then=Value(Excuse.UNDER_THRESHOLD.value)),
            default=Value(""),
        )
    )


def excuses_of(
    facilities: Collection[int], years: Sequence[ReportingYear]
) -> dict[tuple[int, str], Excuse]:
    """By facility and year, in one query."""
    if not (facilities and years):
        return {}
    first, *others = (
        excused_among(facilities, year).order_by().values_list("pk", Value(year.key), "excuse")
        for year in years
    )
    return {(pk, year): Excuse(excuse) for pk, year, excuse in first.union(*others)}


def closed_before(year: ReportingYear) -> QuerySet[Any]:
    """The last position of each facility that signed that it was sold or shut down before the year.

    One that has started the year's report is left out: it has something to file.
    """
    earlier = Filing.objects.filter(year__starts__lt=year.starts)
    later = earlier.filter(year__starts__gt=OuterRef("year__starts"))
    started = Report.objects.counted().filter(year=year)
    closings = earlier.filter(closed_on__lt=year.starts).annotate(farm=survivor_key())
    # Asked with an OR, PostgreSQL would read every facility for each closing.
    for entry in (Q(facility=OuterRef("farm")), Q(facility__merged_into=OuterRef("farm"))):
        closings = closings.filter(~Exists(later.filter(entry)), ~Exists(started.filter(entry)))
    return closings
