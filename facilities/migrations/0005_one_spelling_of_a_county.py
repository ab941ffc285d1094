from typing import Any

from django.db import migrations

from facilities.counties import county_name


def respell(apps: Any, schema_editor: Any) -> None:
    """Facilities and reports' working copies. What was signed is kept apart, and stays as it is."""
    for model in ("facilities.Facility", "emissions.FacilityDetails"):
        rows = apps.get_model(model).objects.order_by()
        for county in list(rows.values_list("county", flat=True).distinct()):
            if county != county_name(county):
                rows.filter(county=county).update(county=county_name(county))


class Migration(migrations.Migration):
    dependencies = [
        ("emissions", "0001_initial"),
        ("facilities", "0004_agency_payment_and_permit_settings"),
    ]

    operations = [migrations.RunPython(respell, migrations.RunPython.noop)]
