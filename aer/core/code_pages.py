import re

_NO_WESTERN_WORD = re.compile("[^\x00-\x7f\xa0]{4,40}")


def garbled_part(text: str) -> str:
    """The first sign that text read as Windows-1252 was written in some other code page."""
    found = _NO_WESTERN_WORD.search(text)
    return found[0] if found else ""
