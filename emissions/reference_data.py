"""Adding the shipped editions and years to a database. What is there already is left alone."""

from django.db import connections

from emissions.core.editions import shipped_edition, shipped_years
from emissions.models import FactorEdition, ReportingYear


def load_years(database: str) -> None:
    if ReportingYear._meta.db_table not in connections[database].introspection.table_names():
        return  # Only other apps have been migrated so far.
    for year in shipped_years().values():
        FactorEdition.objects.using(database).get_or_create(
            key=year.edition, defaults={"document": shipped_edition(year.edition).model_dump_json}
        )
        ReportingYear.objects.using(database).get_or_create(
            key=year.key,
            defaults={
                "starts": year.starts,
                "ends": year.ends,
                "due": year.due,
                "due_source": year.citation.source,
                "due_standing": year.citation.standing,
                "edition_id": year.edition,
            },
        )
