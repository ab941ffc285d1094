import gc

from django.apps import AppConfig
from django.core import checks

from aer.checks import check_mail_sender
from aer.core.messages import Message
from aer.language import ActiveLanguage


class AerConfig(AppConfig):
    name = "aer"

    def ready(self) -> None:
        Message.reader = ActiveLanguage()
        checks.register(check_mail_sender, deploy=True)
        # Few objects outlive their request or batch. At the usual 700, collecting them takes a
        # fifth of a large import's time.
        gc.set_threshold(20_000)
