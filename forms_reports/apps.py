from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate


class FormsReportsConfig(AppConfig):
    name = "forms_reports"

    def ready(self) -> None:
        from emissions.last_signed import read_with
        from forms_reports.filing.positions import last_signed

        read_with(last_signed)
        post_migrate.connect(_load_reference_data, sender=self)


def _load_reference_data(using: str, **kwargs: Any) -> None:
    from forms_reports.reference_data import load_schedules

    load_schedules(using)
