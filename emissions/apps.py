from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate


class EmissionsConfig(AppConfig):
    name = "emissions"

    def ready(self) -> None:
        post_migrate.connect(_load_reference_data, sender=self)


def _load_reference_data(using: str, **kwargs: Any) -> None:
    from emissions.reference_data import load_years

    load_years(using)
