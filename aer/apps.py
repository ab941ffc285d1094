from django.apps import AppConfig

from aer.core.messages import Message
from aer.language import ActiveLanguage


class AerConfig(AppConfig):
    name = "aer"

    def ready(self) -> None:
        Message.reader = ActiveLanguage()
