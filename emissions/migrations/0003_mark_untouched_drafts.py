from typing import Any

from django.db import migrations

PARTS = ("throughput", "activity", "disposal", "bmp")


def mark_figures(apps: Any, schema_editor: Any) -> None:
    """Every figure of a filled-in draft that the farm has not edited is still as it came."""
    reports = apps.get_model("emissions", "Report").objects
    untouched = reports.filter(status="draft", edited_at=None).exclude(origin="blank")
    rows = ("sources__number", "sources__processes__number")
    for report in untouched.only("origin"):
        own = reports.filter(pk=report.pk)
        keys = [
            f"ES{source}-P{process}:{part}"
            for source, process, pollutant in own.values_list(
                *rows, "sources__processes__pollutants__pollutant"
            )
            for part in filter(None, (*PARTS, pollutant))
            if process
        ]
        keys += [f"substance:{substance.name}" for substance in report.substances.all()]
        mark = "copied" if report.origin == "last_year" else "imported"
        own.update(unconfirmed=dict.fromkeys(keys, mark))


class Migration(migrations.Migration):
    dependencies = [("emissions", "0002_counts_and_evidence")]

    operations = [migrations.RunPython(mark_figures, migrations.RunPython.noop)]
