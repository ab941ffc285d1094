"""The `aer` command: Django's command line with this project's settings."""

import os
import signal
import sys

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, execute_from_command_line
from django.db import OperationalError

from aer.database import require_database


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "aer.settings")
    if "--demo" in sys.argv:
        # The database is chosen when settings load, before any command sees its flags.
        os.environ["AER_DEMO"] = "1"
    try:
        settings.INSTALLED_APPS  # noqa: B018 (loads the settings)
    except ImproperlyConfigured as error:
        sys.exit(f"aer: {error}")
    try:
        execute_from_command_line(["aer", *sys.argv[1:]])
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    except OperationalError:  # From a command that does not look first, such as Django's own.
        try:
            require_database()
        except CommandError as cause:
            sys.exit(f"aer: {cause}")
        raise
