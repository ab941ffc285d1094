"""What the rest of the site knows of a year: its accepted reports and the water board's counts."""

from dataclasses import replace

from facilities.counties import county_name
from facilities.models import Facility
from forms_reports.filing.positions import accepted_statements
from herds.models import BoardCount
from inventory.core.farms import Herd, counted_herd, reported_herd
from inventory.core.gap import reconcile
from inventory.core.inputs import Identity
from inventory.core.study import Study
from inventory.models import Inventory


def accepted_herds(year: int) -> list[Herd]:
    """From each facility's accepted version or audited assessment, never from its working copy."""
    herds = []
    for record, statement in accepted_statements(str(year)):
        signed = statement.report.facility
        facility = _identity(record).but(name=signed.name, county=county_name(signed.county))
        herds.append(reported_herd(facility, (row.result for row in statement.rows)))
    return herds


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


def _identity(facility: Facility) -> Identity:
    return Identity(
        record=facility.pk,
        name=facility.name,
        place_id=facility.place_id,
        district_id=facility.district_id,
        county=facility.county,
    )
