from typing import Any

from django.core.management.base import BaseCommand


class Command(BaseCommand):
    requires_system_checks: list[str] = []

    def handle(self, **options: Any) -> None:
        pass
