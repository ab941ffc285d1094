"""Fills the new columns of each Filing from its records and ledger. No amount changes."""

import json
import zlib
from typing import Any

from django.db import migrations
from django.db.models import Count, F, Q, Sum

from facilities.counties import county_name

STATUSES = ("submitted", "under_review", "accepted", "returned", "amending")
MARKS = ("late", "illustrative", "superseded_rates", "superseded_factors", "earlier_rule")


def fill(apps: Any, schema_editor: Any) -> None:
    filings = apps.get_model("forms_reports.Filing").objects.order_by()
    filings.filter(Q(late=True) | Q(version__gt=1) | Q(assessment__isnull=False)).update(
        earlier_rule=True
    )
    filings.filter(Q(assignee__is_active=False) | Q(assignee__staff_role="")).update(assignee=None)
    for county in list(filings.values_list("county", flat=True).distinct()):
        filings.filter(county=county).update(county=county_name(county))
    _fill_installments(filings, apps.get_model("forms_reports.Payment").objects)
    _fill_closings(filings)
    _mark_superseded(filings, apps.get_model("forms_reports.FeeSchedule").objects)
    _rebuild_tallies(filings, apps.get_model("forms_reports.Tally"))


def _fill_installments(filings: Any, payments: Any) -> None:
    installments = payments.filter(reversal=None, kind__in=("criteria", "toxics"))
    for filing in filings.filter(report__in=installments.values("report")):
        own = installments.filter(report=filing.pk)
        criteria, toxics = (
            sum(each.amount for each in own if each.kind == kind) for kind in ("criteria", "toxics")
        )
        left = max(filing.paid, 0)
        criteria = min(criteria, left)
        filings.filter(pk=filing.pk).update(
            criteria_installments=criteria, toxics_installments=min(toxics, left - criteria)
        )


def _fill_closings(filings: Any) -> None:
    """A report that is open for changes may no longer say what was signed."""
    doubtful = Q(report__state_since__isnull=False) | Q(status__in=("returned", "amending"))
    for pk in list(filings.filter(doubtful).values_list("pk", flat=True)):
        status = _signed(filings.get(pk=pk))["report"]["status"]
        if status["state"] in ("shut_down", "sold"):
            filings.filter(pk=pk).update(closed_on=status["since"])


def _mark_superseded(filings: Any, schedules: Any) -> None:
    """Any other edition or schedule counts here. The daily job unmarks what it does not touch."""
    filings.filter(report__signed_edition__isnull=False).exclude(
        report__signed_edition=F("year__edition")
    ).update(superseded_factors=True, is_clean=False)
    replaced = schedules.order_by().values("year").annotate(count=Count("pk")).filter(count__gt=1)
    for year in [row["year"] for row in replaced]:
        present = json.loads(schedules.filter(year=year).latest("pk").document)
        for pk in list(filings.filter(year=year).values_list("pk", flat=True)):
            filing = filings.get(pk=pk)
            billed = _unpacked(filing.assessment) if filing.assessment else _signed(filing)
            if billed["schedule"] != present:
                filings.filter(pk=pk).update(superseded_rates=True, is_clean=False)


def _rebuild_tallies(filings: Any, tally: Any) -> None:
    counted = {
        "filed": None,
        "incomplete": Q(complete=False),
        **{status: Q(status=status) for status in STATUSES},
        **{mark: Q(**{mark: True}) for mark in MARKS},
    }
    summed = {field.name for field in tally._meta.fields} - {"id", "year", "county", *counted}
    rows = filings.values("year_id", "county").annotate(
        **{f"{name}_sum": Count("pk", filter=test) for name, test in counted.items()},
        **{f"{name}_sum": Sum(name) for name in summed},
    )
    tally.objects.all().delete()
    tally.objects.bulk_create(
        tally(**{name.removesuffix("_sum"): value for name, value in row.items()}) for row in rows
    )


def _signed(filing: Any) -> Any:
    return _unpacked(filing.submission.record)["statement"]


def _unpacked(row: Any) -> Any:
    return json.loads(zlib.decompress(row.packed))


class Migration(migrations.Migration):
    dependencies = [("forms_reports", "0003_adjustments")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
