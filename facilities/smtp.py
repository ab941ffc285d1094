"""What a mail server's refusal means: a fault of one message, or of the site."""

import re
import smtplib
import ssl

# RFC 3463: the mailbox does not exist, or cannot take this message.
NO_SUCH_MAILBOX = re.compile(r"\b5\.(1\.(1|2|3|6|10)|2\.\d+)\b")
# RFC 3463: security or policy, the sender's address, or the server's own state.
NOT_THE_RECIPIENT = re.compile(r"\b5\.(7\.\d+|1\.[78]|3\.[0-25])\b")
# Many servers give no such code, or a misleading one.
ABOUT_THE_SITE = re.compile(
    r"\b(relay|authenticat|sender|send as|not verified|sending (quota|limit))", re.IGNORECASE
)
SIGN_IN_CODES = (530, 534, 535, 538)
REFUSED_PARTS: dict[type[Exception], str] = {
    smtplib.SMTPAuthenticationError: "the user and password in AER_EMAIL_URL",
    smtplib.SMTPSenderRefused: "the sender in AER_EMAIL_FROM",
    smtplib.SMTPDataError: "the message",
}
# As in "[SSL: WRONG_VERSION_NUMBER] wrong version number (_ssl.c:1006)".
SSL_INTERNALS = re.compile(r"^\[.*?\] | \(_ssl\.c:\d+\)$")


def is_final(error: Exception) -> bool:
    """Whether this message can never go. The site's faults get mended, and then it can."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return all(_blames_recipient(code, _text(said)) for code, said in error.recipients.values())
    if isinstance(error, smtplib.SMTPDataError):
        return _blames_message(error.smtp_code, _text(error.smtp_error))
    return not isinstance(error, OSError)


def problem_of(error: Exception) -> str:
    """Why a message did not go, in plain words and with the server's own answer."""
    match error:
        case smtplib.SMTPRecipientsRefused():
            return " ".join(_refusal("the address", *each) for each in error.recipients.values())
        case smtplib.SMTPResponseException():
            part = REFUSED_PARTS.get(type(error), "the connection")
            return _refusal(part, error.smtp_code, error.smtp_error)
        case smtplib.SMTPServerDisconnected():
            return "The mail server closed the connection, or did not answer in time."
        case smtplib.SMTPException():
            return f"The mail server cannot be used as AER_EMAIL_URL asks: {error}"
        case ssl.SSLError():
            cause = SSL_INTERNALS.sub("", str(error))
            return f"No secure connection to the mail server could be made: {cause}"
        case OSError():
            return f"The mail server could not be reached: {error.strerror or error}"
        case UnicodeError():
            return "An address, or AER_EMAIL_URL, has a character that mail cannot carry."
    return "The address or the subject is not one that mail can carry."


def _refusal(part: str, code: int, said: bytes | str) -> str:
    verb = "put off" if 400 <= code < 500 else "refused"
    return f"The mail server {verb} {part}: {code} {_decoded(said)}"


def _blames_recipient(code: int, text: str) -> bool:
    if NO_SUCH_MAILBOX.search(text):
        return code >= 500
    return _blames_message(code, text) and not NOT_THE_RECIPIENT.search(text)


def _blames_message(code: int, text: str) -> bool:
    return code >= 500 and code not in SIGN_IN_CODES and not ABOUT_THE_SITE.search(text)


def _text(said: bytes | str) -> str:
    """Without the addresses that it quotes, which may hold any word."""
    return re.sub(r"\S+@\S+", "", _decoded(said))


def _decoded(said: bytes | str) -> str:
    return said.decode(errors="replace") if isinstance(said, bytes) else said
