from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from aer.commands import BAD_INPUT
from aer.core.errors import Refused
from facilities.accounts.changes import issue_reset_link, remove_second_factor
from facilities.models import User


class Command(BaseCommand):
    help = "Print a password reset link, for an administrator who is locked out."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")
        parser.add_argument(
            "--remove-authenticator", action="store_true", help="also remove their second factor"
        )

    def handle(self, *, email: str, remove_authenticator: bool, **options: Any) -> None:
        try:
            user = User.objects.get_by_natural_key(email)
            link = issue_reset_link(user, by=None)
        except User.DoesNotExist:
            raise CommandError(f"{email} has no account.", returncode=BAD_INPUT) from None
        except Refused as refusal:
            raise CommandError(str(refusal), returncode=BAD_INPUT) from None
        if remove_authenticator:
            remove_second_factor(user, by=None)
        self.stdout.write(link)
