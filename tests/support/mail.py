"""Mail as its recipients would get it."""

import re

from django.core import mail

from facilities.jobs import run_waiting_jobs


def delivered():
    """Run the worker's jobs, and return the mail sent since the last call."""
    run_waiting_jobs()
    sent, mail.outbox = mail.outbox, []
    return sent


def path_in(text):
    """The first link in a message or a page, without the site's address."""
    return re.search(r"https?://[^/\s]+(/(?:join|accounts|setup|access)/[^\s\"]+)", text)[1]
