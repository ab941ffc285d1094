"""A letter may carry an access code, so the database alone must not give its words away."""

from base64 import urlsafe_b64encode

from cryptography.fernet import Fernet, InvalidToken
from django.utils.crypto import salted_hmac


def encrypt(content: bytes) -> bytes:
    return _cipher().encrypt(content)


def decrypt(sealed: bytes | memoryview) -> bytes | None:
    """None if the site's secret key has changed since."""
    try:
        return _cipher().decrypt(bytes(sealed))
    except InvalidToken:
        return None


def _cipher() -> Fernet:
    key = salted_hmac("letters.encryption", "", algorithm="sha256").digest()
    return Fernet(urlsafe_b64encode(key))
