"""Adding the shipped fee schedules to the years that have none."""

from django.db import connections

from emissions.models import ReportingYear
from emissions.reference_data import load_years
from forms_reports.core.schedules import shipped_schedule
from forms_reports.models import FeeSchedule


def load_schedules(database: str) -> None:
    if FeeSchedule._meta.db_table not in connections[database].introspection.table_names():
        return  # Only other apps have been migrated so far.
    load_years(database)
    for year in ReportingYear.objects.using(database).filter(schedules=None):
        if schedule := shipped_schedule(year.key):
            year.schedules.create(document=schedule.model_dump_json())
