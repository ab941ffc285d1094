"""Which characters no installed font can print. Pango falls back to any font that has one."""

import re
import subprocess
import sys
from functools import cache
from unicodedata import category

_BEYOND_LATIN = re.compile(r"[^\x00-\xff\u2013-\u2026\u2212\ufe00-\ufe0f]")


def unprintable(text: str) -> list[str]:
    """Each such character once, in the order in which they come."""
    return [each for each in dict.fromkeys(_BEYOND_LATIN.findall(text)) if not _has_font(each)]


def with_stand_ins(text: str) -> str:
    """A character's number, such as [U+AE40], keeps what an empty box would lose."""
    missing = {ord(each): f"[U+{ord(each):04X}]" for each in unprintable(text)}
    return text.translate(missing) if missing else text


def _has_font(character: str) -> bool:
    installed = _installed()
    is_invisible = category(character) in ("Cf", "Zs", "Zl", "Zp")
    return is_invisible or not installed or bool(installed[ord(character)])


@cache
def _installed() -> bytes:
    """A flag for each character; nothing where fontconfig cannot be asked."""
    try:
        listing = subprocess.check_output(["fc-list", "--format", "%{charset} "], text=True)
    except (OSError, subprocess.CalledProcessError):
        return b""
    flags = bytearray(sys.maxunicode + 1)
    for span in set(listing.split()):
        first, _, last = span.partition("-")
        start, end = int(first, 16), int(last or first, 16) + 1
        flags[start:end] = b"\1" * (end - start)
    return bytes(flags)
