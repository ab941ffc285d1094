"""The short reference by which a farm, its check and the district all name one report."""

import re

from emissions.models import Report

# A prime number of letters catches any one wrong digit, and any two that change places.
# I, O and S are left out, as they are read for digits.
CHECK_LETTERS = "ABCDEFGHJKLMNPQRTUVWXYZ"
# A short number's letter must stand alone, or "AER 2025 Bend Dairy" would name a report.
_INSIDE = re.compile(r"AER\W{0,3}([0-9O]{5,15}|[0-9]{1,4}(?=\W{0,3}[A-Z]\b))\W{0,3}([A-Z])")


def reference_of(report: Report) -> str:
    """Such as AER-00417-D. It is the same for every version, whatever the facility's ID becomes."""
    return f"AER-{report.pk:05}-{_check_letter(report.pk)}"


def report_number_in(text: str) -> int | None:
    """The primary key that a typed reference names. None if it is no reference, or is mistyped."""
    typed = re.fullmatch(r"(?:AER)?([0-9]{1,15})([A-Z])", re.sub(r"[\s-]", "", text).upper())
    if typed and typed[2] == _check_letter(int(typed[1])):
        return int(typed[1])
    return None


def report_numbers_in(text: str) -> list[int]:
    """Every sound reference among other words, as on a check's memo line."""
    inside = (digits.replace("O", "0") + letter for digits, letter in _INSIDE.findall(text.upper()))
    numbers = map(report_number_in, [text, *inside])
    return list(dict.fromkeys(filter(None, numbers)))


def _check_letter(number: int) -> str:
    return CHECK_LETTERS[number % len(CHECK_LETTERS)]
