"""Keeping each PublicRecord true to its report's latest accepted version."""

from typing import Any

from emissions.core.pollutants import TOXICS
from facilities.counties import county_name
from forms_reports.core.statement import Statement
from forms_reports.models import TONS_FIELDS, Assessment, Filing, PublicRecord
from forms_reports.models.public import searchable


def public_columns(accepted: Statement, audited: Statement | None = None) -> dict[str, Any]:
    """An audit replaces the figures, and never the name or place: it may be of a later version."""
    facility, figures = accepted.report.facility, audited or accepted
    return {
        "year_id": accepted.year.key,
        "name": facility.name,
        "city": facility.city,
        "county": county_name(facility.county),
        "searchable_name": searchable(facility.name),
        "searchable_city": searchable(facility.city),
        "audited": audited is not None,
        **{
            field: figures.tons(key) if key in figures.pounds else None
            for key, field in TONS_FIELDS.items()
        },
        "toxics": {
            key: f"{pounds:f}"
            for key, pounds in figures.pounds.items()
            if key in TOXICS and key not in TONS_FIELDS
        },
    }


def public_columns_of(filing: Filing) -> dict[str, Any] | None:
    """None until a version has been accepted."""
    if filing.accepted is None:
        return None
    audit = Assessment.objects.filter(audit=filing.audit_id).last() if filing.audit_id else None
    return public_columns(filing.accepted.statement, audit.statement if audit else None)


def update_public_record(filing: Filing) -> None:
    """The caller holds the report's lock. The row gets a new key, which outdates cached files."""
    PublicRecord.objects.filter(report=filing.pk).delete()
    if columns := public_columns_of(filing):
        PublicRecord.objects.create(report_id=filing.pk, **columns)
