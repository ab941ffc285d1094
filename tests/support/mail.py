"""Mail as its recipients would get it."""

import asyncio
import re
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller
from django.core import mail

from facilities.jobs import run_waiting_jobs
from tests.support.servers import free_port


def delivered():
    """Run the worker's jobs, and return the mail sent since the last call."""
    run_waiting_jobs()
    sent, mail.outbox = mail.outbox, []
    return sent


def path_in(text):
    """The first link in a message or a page, without the site's address."""
    return re.search(r"https?://[^/\s]+(/(?:join|accounts|setup|access)/[^\s\"]+)", text)[1]


class MailServer:
    """A real SMTP server, which starts out down."""

    def __init__(self, **options):
        self.received, self.answers = [], {}
        self.keeps_waiting, self.hangs_up = set(), False  # Both, once it has taken the message.
        self.controller = Controller(
            self, "127.0.0.1", free_port(), ready_timeout=30, server_hostname="localhost", **options
        )
        self.is_up = False

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *exception):
        self.stop()

    def start(self):
        self.controller.start()
        self.is_up = True

    def stop(self):
        if self.is_up:
            self.controller.stop()

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address not in self.answers:
            envelope.rcpt_tos.append(address)
        return self.answers.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        message = message_from_bytes(envelope.content, policy=policy.default)
        self.received.append((envelope.rcpt_tos, message))
        while self.keeps_waiting.intersection(envelope.rcpt_tos):
            await asyncio.sleep(0.05)
        if self.hangs_up:
            server.transport.abort()
        return "250 OK"
