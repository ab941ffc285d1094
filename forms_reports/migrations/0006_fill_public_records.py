"""Gives each report that is already accepted its PublicRecord."""

import json
import zlib
from contextlib import suppress
from decimal import Decimal
from typing import Any

from django.db import migrations

from aer.core.decimals import round_to
from facilities.counties import county_name
from forms_reports.models.public import searchable

CRITERIA = ("VOC", "CH4", "SPOG", "NOx", "SOx", "CO", "PM")


def fill(apps: Any, schema_editor: Any) -> None:
    filings = apps.get_model("forms_reports.Filing").objects.exclude(accepted=None)
    assessments = apps.get_model("forms_reports.Assessment").objects
    records = apps.get_model("forms_reports.PublicRecord").objects
    for filing in filings.select_related("accepted__record").order_by("pk").iterator(200):
        audit = assessments.filter(audit=filing.audit_id).last() if filing.audit_id else None
        # A damaged record is for `aer verify` to name, and must not stop an upgrade.
        with suppress(zlib.error, ValueError, KeyError):
            accepted = _unpacked(filing.accepted.record)["statement"]
            facility = accepted["report"]["facility"]
            records.create(
                report_id=filing.pk,
                year_id=filing.year_id,
                name=facility["name"],
                city=facility["city"],
                county=county_name(facility["county"]),
                searchable_name=searchable(facility["name"]),
                searchable_city=searchable(facility["city"]),
                audited=audit is not None,
                **_figures(_unpacked(audit) if audit else accepted),
            )


def _figures(statement: Any) -> dict[str, Any]:
    pounds = {key: Decimal(amount) for key, amount in statement["pounds"].items()}
    forms = statement["permitted_tons"], statement["non_permitted_tons"]
    tons = {k: sum(Decimal(form.get(k, 0)) for form in forms) for k in CRITERIA if k in pounds}
    if "NH3" in pounds:
        tons["NH3"] = round_to(pounds["NH3"] / 2000, 2)
    toxics = {key: f"{amount:f}" for key, amount in pounds.items() if key not in tons}
    return {"toxics": toxics, **{f"{key.lower()}_tons": amount for key, amount in tons.items()}}


def _unpacked(row: Any) -> Any:
    return json.loads(zlib.decompress(row.packed))


class Migration(migrations.Migration):
    dependencies = [("forms_reports", "0005_public_records")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
