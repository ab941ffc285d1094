from typing import Any

from django.conf import settings
from django.core.management.base import CommandError
from django.core.management.commands import sendtestemail

from aer.commands import BAD_INPUT
from facilities.smtp import problem_of


class Command(sendtestemail.Command):
    """Django's own is silent when it works, and ends in a traceback when it does not."""

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.HAS_MAIL_SERVER:
            raise CommandError("No mail server is set up. Set AER_EMAIL_URL.", returncode=BAD_INPUT)
        if options["managers"] or options["admins"]:
            self.stderr.write("AER keeps no list for --managers or --admins. Give each address.")
        problems = []
        # One at a time: among several, an address that is refused would go unnoticed.
        for address in filter(None, options["email"]):
            try:
                super().handle(email=[address], managers=False, admins=False)
            except (OSError, ValueError) as error:
                problems.append(f"Nothing was sent to {address}. {problem_of(error)}")
            else:
                sender = settings.DEFAULT_FROM_EMAIL
                self.stdout.write(f"The mail server took a message from {sender} to {address}.")
        if problems:
            raise CommandError("\n".join(problems))
