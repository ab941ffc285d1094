import gc

from django.apps import AppConfig
from django.core import checks
from django.db.backends.signals import connection_created

from aer.checks import check_mail_sender
from aer.core.messages import Message
from aer.database import turn_jit_off
from aer.language import ActiveLanguage


class AerConfig(AppConfig):
    name = "aer"

    def ready(self) -> None:
        Message.reader = ActiveLanguage()
        checks.register(check_mail_sender, deploy=True)
        connection_created.connect(turn_jit_off)
        # Few objects outlive their request or batch. At the usual 700, collecting them takes a
        # fifth of a large import's time.
        gc.set_threshold(20_000)
