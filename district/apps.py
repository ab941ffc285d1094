from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate

from aer import guards


class DistrictConfig(AppConfig):
    name = "district"

    def ready(self) -> None:
        from facilities.accounts.changes import left_staff
        from forms_reports.filing.unassigning import unassign_reports

        left_staff.connect(unassign_reports)
        pre_migrate.connect(_lift_guards, sender=self)
        post_migrate.connect(_install_guards, sender=self)


def _lift_guards(plan: list[Any], **kwargs: Any) -> None:
    if plan:
        guards.lift()


def _install_guards(**kwargs: Any) -> None:
    guards.install()
