"""The words by which a bank says that a row's money never came, or went out."""

import re
from collections.abc import Iterable

from herds.core.cells import has_value
from herds.core.grids import Cell

_CAME_BACK = (
    r"returned|nsf|(non|in|not) ?sufficient funds|bounced?|dishonou?red|charged? ?back"
    r"|revers(al|ed)|stop (pay(ment)?|pmt)"
)
_NEVER_CAME = r"void(ed)?|reject(ed)?|declined|cancell?ed"
_WENT_OUT = r"return|debit|dbit|withdraw(al|n)"
_HELD_UP = r"failed|stop(ped)?|pending"

_TAKEN_BACK = re.compile(rf"\b({_CAME_BACK}|{_WENT_OUT}|dr)\b|^(d|db)$")
_NOT_BANKED = re.compile(rf"\b({_NEVER_CAME}|{_HELD_UP}|unpaid)\b")
_REFUND = re.compile(r"\brefund(ed)?\b")
# Among other words, "return" may be a farm's annual one, and "debit" its card.
_IN_A_NOTE = re.compile(
    rf"\b({_CAME_BACK}|{_NEVER_CAME}|refund(ed)?|payment (stopped|failed)|uncollect(ed|ible)"
    r"|(return|rtn|ret|rtd)( of)? (item|check|chk|deposit)|(item|check|deposit|ach) return"
    r"|account closed|closed account|refer to maker|(do not|don t) (post|deposit|apply|record)"
    r"|not (posted|deposited|cleared|honou?red))\b"
    rf"|^({_WENT_OUT}|{_HELD_UP}|on hold)$"
)
_HARMLESS = re.compile(
    r"\b(replaces|replacing|replacement( for| of)?|re ?deposit of)( \w+){1,3}"
    r"|\bvoid (after|if)\b|\b(not|no|less) (returned|refund|nsf)\b"
    r"|\b(incl|includes|including|plus|and) (nsf|returned check) (fee|charge)\b"
)
_FLAG = (
    r"((is|was|item|check|payment|ach) ?)?({})( ?(item|check))?"
    r"( ?(flag|ind|indicator|y ?n|yes no|status|reason|code|date|on|amount|amt))*"
)
_BAD_FLAG = re.compile(_FLAG.format(f"{_CAME_BACK}|{_NEVER_CAME}|{_HELD_UP}|return|refund(ed)?"))
_GOOD_FLAG = re.compile(_FLAG.format("cleared|settled|collected|honou?red|successful"))
_NO = re.compile(r"n|no|f|false|[0 ]+")
_HOW_PAID = re.compile(r"method|tender|card|(pay(ment)?|account) ?(type|mode)")


def is_taken_back(kind: str) -> bool:
    return bool(_TAKEN_BACK.search(_plain(kind))) or is_refund(kind)


def is_not_banked(kind: str) -> bool:
    return bool(_NOT_BANKED.search(_plain(kind)))


def is_refund(text: str) -> bool:
    return bool(_REFUND.search(_plain(text)))


def is_flag(heading: Cell) -> bool:
    """Its cells answer a question, as under "Returned?"."""
    return any(flag.fullmatch(_plain(heading)) for flag in (_BAD_FLAG, _GOOD_FLAG))


def warning_in(cells: Iterable[tuple[Cell, Cell]], *, is_negative: bool) -> str:
    """Why to hold a row, from its headings and cells. A return is expected to say what it is."""
    for heading, cell in cells:
        if is_refund(str(cell)) if is_negative else has_value(cell) and _warns(heading, cell):
            under = f" under “{str(heading)[:40]}”" if heading else ""
            doubt = "a returned check" if is_negative else "money that came in"
            return f"It says “{str(cell)[:120]}”{under}, so it may not be {doubt}."
    return ""


def _warns(heading: Cell, cell: Cell) -> bool:
    title, words = _plain(heading), _plain(cell)
    if _BAD_FLAG.fullmatch(title):
        return not (_NO.fullmatch(words) or words.startswith("not "))
    if _GOOD_FLAG.fullmatch(title) and _NO.fullmatch(words):
        return True
    if words == "debit" and _HOW_PAID.search(title):
        return False
    return bool(_IN_A_NOTE.search(_HARMLESS.sub("-", words)))


def _plain(cell: Cell) -> str:
    return " ".join(re.findall(r"[^\W_]+", str(cell).casefold()))
