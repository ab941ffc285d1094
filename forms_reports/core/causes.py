"""Why a bill changed. The cause is stored in English, and read back as a Message."""

import re
from contextlib import suppress
from datetime import datetime

from aer.core.messages import Message, joined

RATES_SET = Message("The district set the year's fee rates")
RATES_CORRECTED = Message("The district corrected the year's fee rates")
NEW_RULE = Message("The district applied its present surcharge rule")
DUE_LATER = Message("The district extended the due date")
DUE_EARLIER = Message("The district moved the due date back")
EXTENDED = Message("The district extended this farm's due date to {day}")
WAIVED = Message("The district waived {part} of the surcharges")
WRITTEN_OFF = Message("The district wrote off {amount}")
AUDITED = Message("The district issued its own assessment after an audit")
AUDIT_STANDS = Message("The district's assessment after its audit still stands")
AUDIT_ENDED = Message("The district ended its assessment after an audit")
REOPENED = Message("The district reopened the report for the farm to sign again")
REOPENED_UNDER_NEW_FACTORS = Message(
    "The district reopened the report for the farm to sign again, under the year's present factors"
)
RECORDED = Message("The district recorded {entry}")
RESTORED = Message("The district restored {entry}")
REVERSED = Message("The district reversed {entry}")
MOVED_AWAY = Message("The district moved {entry} to {report}")
MOVED_HERE = Message("The district moved {entry} here from {report}")
VOIDED = Message("The district voided version {version}, which it had entered from paper")
MERGED = Message("The district merged two entries of this facility")
UNMERGED = Message("The district undid a merge")

PAYMENT = Message("{amount} ({payment})")
PAYMENT_BY_CHECK = Message("{kind}, check {number}")
OWN_REPORT = Message("the {year} report")
OTHERS_REPORT = Message("another facility's report")

# The first that fits is taken, so whole causes come before the phrases within them.
_TEMPLATES = (
    RATES_SET,
    RATES_CORRECTED,
    NEW_RULE,
    DUE_LATER,
    DUE_EARLIER,
    EXTENDED,
    WAIVED,
    WRITTEN_OFF,
    AUDITED,
    AUDIT_STANDS,
    AUDIT_ENDED,
    REOPENED,
    REOPENED_UNDER_NEW_FACTORS,
    RECORDED,
    RESTORED,
    REVERSED,
    MOVED_AWAY,
    MOVED_HERE,
    VOIDED,
    PAYMENT,
    PAYMENT_BY_CHECK,
    OWN_REPORT,
    OTHERS_REPORT,
    Message("the extension to {day}"),
    Message("the waiver of {part} of the surcharges"),
    Message("the write-off of {amount}"),
    Message("the correction of the fee rates"),
    Message("the district's assessment after an audit"),
    Message("its assessment after an audit"),
    Message("the reopening of the accepted report"),
    Message("the change to the present surcharge rule"),
)
_AS_TYPED = ("number",)


def recognized(text: str) -> Message:
    """The same English. Text that fits no template is looked up in the catalog as it stands."""
    with suppress(ValueError):
        return joined("", [datetime.strptime(text, "%B %d, %Y").date()])  # noqa: DTZ007
    for template in _TEMPLATES:
        pattern = re.sub(r"\\{(\w+)\\}", r"(?P<\1>.+?)", re.escape(template))
        if found := re.fullmatch(pattern, text):
            parts = found.groupdict().items()
            values = {name: part if name in _AS_TYPED else recognized(part) for name, part in parts}
            return Message(template.template, **values)
    return Message(text)


def for_the_log(cause: str, year: str, reason: str = "", *, to_no_effect: bool = False) -> Message:
    text = Message("{cause} ({year} report)", cause=recognized(cause), year=year)
    if to_no_effect:
        text = Message("{cause}, which changed no amount", cause=text)
    return joined(": ", [text, reason])
