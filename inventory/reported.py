"""What the rest of the site knows of a year: its accepted reports and the water board's counts."""

import hashlib
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.core.cache import cache
from django.db.models import Case, F, QuerySet, When
from django.db.models.functions import Coalesce

from emissions.core.terms import AnimalClass
from facilities.counties import county_name
from facilities.models import Facility
from facilities.models.facility import survivor_key
from forms_reports.core.statement import Statement
from forms_reports.models import Assessment, Filing, Submission
from herds.models import BoardCount
from inventory.core.farms import Herd, counted_herd, reported_herd
from inventory.core.gap import reconcile
from inventory.core.inputs import Identity
from inventory.core.study import Study
from inventory.models import Inventory, ReportedHerd

READ_AT_ONCE = 200
KEPT_SECONDS = 24 * 60 * 60

Summary = dict[str, Any]


def accepted_herds(year: int) -> list[Herd]:
    """From each facility's accepted version or audited assessment, never from its working copy."""
    rows = list(_accepted(year, "accepted__reported_herd__summary"))
    unread = _summarize([version for version, audit, *_, kept in rows if not (audit or kept)])
    audits = Assessment.objects.filter(pk__in=[audit for _, audit, *_ in rows if audit])
    audited = {each.pk: summary_of(copy(each).statement) for each in audits}
    return [
        _herd(audited[audit] if audit else kept or unread[version], *ids)
        for version, audit, *ids, kept in rows
    ]


def board_herds(year: int) -> list[Herd]:
    counts = BoardCount.objects.filter(year=str(year)).select_related("facility")
    return [counted_herd(_identity(c.facility), c.head, {}) for c in counts.order_by("facility")]


def full_study(inventory: Inventory) -> Study:
    """The study with its comparison to the reports: today's for a draft, else as it was frozen."""
    study = inventory.study
    if inventory.is_final or not (reported := accepted_herds(inventory.year)):
        return study
    gaps = reconcile(study.data, study.method, reported, board_herds(inventory.year))
    return replace(study, gaps=gaps)


def cached_study(inventory: Inventory) -> Study:
    """As `full_study`. A draft's comparison is kept under a digest of all that goes into it."""
    study = inventory.study
    if inventory.is_final:
        return study
    # Signed versions, assessments and the board's counts are replaced, and never changed.
    counted = BoardCount.objects.filter(year=str(inventory.year)).order_by("pk")
    names = ("pk", "name", "place_id", "district_id")
    board = counted.values_list("pk", *(f"facility__{name}" for name in names))
    inputs = (inventory.inputs, study.method, list(_accepted(inventory.year)), list(board))
    digest = hashlib.sha256(repr(inputs).encode()).hexdigest()
    kept = cache.get(key := _cache_key(inventory.pk))
    if kept is None or kept[0] != digest:
        cache.set(key, kept := (digest, full_study(inventory).gaps), KEPT_SECONDS)
    return replace(study, gaps=kept[1])


def read_herd_again(version: int) -> None:
    """Replace a kept summary, and forget the comparisons that may have been made from it."""
    signed = Submission.objects.with_records().get(pk=version)
    ReportedHerd.objects.filter(pk=version).update(summary=summary_of(signed.statement))
    cache.delete_many([_cache_key(pk) for pk in Inventory.objects.values_list("pk", flat=True)])


def summary_of(statement: Statement) -> Summary:
    herd, facility = reported_herd(Identity(), statement.results), statement.report.facility
    return {
        "name": facility.name,
        "county": facility.county,
        "head": [[animals, str(count)] for animals, count in herd.head.items()],
        "unclassed": [[animals, str(count)] for animals, count in herd.unclassed.items()],
        "pounds": [[animals, key, str(lb)] for (animals, key), lb in herd.pounds.items()],
    }


def _cache_key(inventory: int) -> str:
    return f"inventory:{inventory}"


def _accepted(year: int, *more: str) -> QuerySet[Filing, tuple[Any, ...]]:
    """Each report's accepted version, any audited assessment, and its facility's present IDs."""
    ids = (
        Coalesce(f"facility__merged_into__{name}", f"facility__{name}")
        for name in ("place_id", "district_id")
    )
    audited = Case(When(audit__isnull=False, then=F("assessment")))
    filings = Filing.objects.filter(year=str(year), accepted__isnull=False).order_by("pk")
    return filings.values_list("accepted", audited, survivor_key(), *ids, *more)


def _summarize(versions: Sequence[int]) -> dict[int, Summary]:
    """Reads these records, and keeps their summaries for the next time."""
    summaries: dict[int, Summary] = {}
    for start in range(0, len(versions), READ_AT_ONCE):
        batch = Submission.objects.with_records().filter(
            pk__in=versions[start : start + READ_AT_ONCE]
        )
        read = {each.pk: summary_of(copy(each).statement) for each in batch}
        rows = [ReportedHerd(submission_id=key, summary=read[key]) for key in sorted(read)]
        ReportedHerd.objects.bulk_create(rows, ignore_conflicts=True)
        summaries |= read
    return summaries


def _herd(summary: Summary, record: int, place_id: str, district_id: str) -> Herd:
    facility = Identity(record=record, place_id=place_id, district_id=district_id)
    head, unclassed = (
        {AnimalClass(animals): Decimal(count) for animals, count in summary[part]}
        for part in ("head", "unclassed")
    )
    return Herd(
        facility.but(name=summary["name"], county=county_name(summary["county"])),
        head,
        unclassed,
        {(AnimalClass(animals), key): Decimal(lb) for animals, key, lb in summary["pounds"]},
    )


def _identity(facility: Facility) -> Identity:
    return Identity(
        record=facility.pk,
        name=facility.name,
        place_id=facility.place_id,
        district_id=facility.district_id,
        county=facility.county,
    )
