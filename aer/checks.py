"""What `aer check --deploy` looks for, beside Django's own."""

import os
from email.utils import parseaddr
from typing import Any

from django.conf import settings
from django.core import checks
from django.core.exceptions import ValidationError
from django.core.validators import EmailValidator


def check_mail_sender(**kwargs: Any) -> list[checks.CheckMessage]:
    """Only a warning, since a mail server on the same machine may complete a bare name."""
    if not (settings.HAS_MAIL_SERVER or os.environ.get("AER_EMAIL_FROM")):
        return []
    try:
        EmailValidator(allowlist=[])(parseaddr(settings.DEFAULT_FROM_EMAIL)[1])
    except ValidationError:
        problem = "The sender of mail is not a whole address, so mail servers may refuse it."
        hint = "Set AER_EMAIL_FROM to one like aer@example.org."
        return [checks.Warning(problem, hint=hint, id="aer.W001")]
    return []
