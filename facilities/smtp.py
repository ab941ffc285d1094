"""What a mail server's refusal means: a fault of one message, or of the site."""

import re
import smtplib

# RFC 3463: the mailbox does not exist, or cannot take this message.
NO_SUCH_MAILBOX = re.compile(r"\b5\.(1\.(1|2|3|6|10)|2\.\d+)\b")
# RFC 3463: security or policy, the sender's address, or the server's own state.
NOT_THE_RECIPIENT = re.compile(r"\b5\.(7\.\d+|1\.[78]|3\.[0-25])\b")
# Many servers give no such code, or a misleading one.
ABOUT_THE_SITE = re.compile(
    r"\b(relay|authenticat|sender|send as|not verified|sending (quota|limit))", re.IGNORECASE
)
SIGN_IN_CODES = (530, 534, 535, 538)


def is_final(error: Exception) -> bool:
    """Whether this message can never go. The site's faults get mended, and then it can."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return all(_blames_recipient(code, _text(said)) for code, said in error.recipients.values())
    if isinstance(error, smtplib.SMTPDataError):
        return _blames_message(error.smtp_code, _text(error.smtp_error))
    return not isinstance(error, OSError)


def _blames_recipient(code: int, text: str) -> bool:
    if NO_SUCH_MAILBOX.search(text):
        return code >= 500
    return _blames_message(code, text) and not NOT_THE_RECIPIENT.search(text)


def _blames_message(code: int, text: str) -> bool:
    return code >= 500 and code not in SIGN_IN_CODES and not ABOUT_THE_SITE.search(text)


def _text(said: bytes | str) -> str:
    """Without the addresses that it quotes, which may hold any word."""
    return re.sub(
        r"\S+@\S+", "", said.decode(errors="replace") if isinstance(said, bytes) else said
    )
