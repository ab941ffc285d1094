"""Making one facility of two entries for the same farm and owner."""

from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal

from django.db import transaction

from aer.core.decimals import dollars
from aer.core.errors import Refused
from aer.core.messages import Message, joined
from district.register.locking import lock_for_change, require_current, rows_of
from district.register.setting_aside import move_payments, set_aside, settle_bills
from emissions.models import Report, Status
from facilities.models import Duty, Facility, LogEntry, RegisterChange, User
from facilities.related_rows import MOVES
from facilities.undo_journal import Journal
from forms_reports.core import causes
from forms_reports.filing.ledger import balance
from herds.core.matching import reads_the_same

# Details that only make sense together are filled in together.
DETAIL_GROUPS = (
    ("district_id",),
    ("place_id",),
    ("owner",),
    ("description",),
    ("naics",),
    ("sic",),
    ("address", "city", "zip_code"),
    ("county",),
    ("latitude", "longitude"),
    ("contact_name", "contact_title"),
    ("contact_phone", "contact_extension"),
    ("contact_email",),
    ("mailing_address", "mailing_city", "mailing_state", "mailing_zip_code"),
)
# Two entries of one farm often have two names and two facility IDs, but seldom two of these.
TELLING_DETAILS = {"place_id": "Place IDs", "address": "addresses", "owner": "owners"}


@dataclass(frozen=True)
class Clash:
    """A year for which both have a report. `may_choose` unless only one of them is signed."""

    counts: Report
    set_aside: Report
    may_choose: bool
    moves: Decimal


def clashes_of(survivor: Facility, duplicate: Facility, keep: Collection[int] = ()) -> list[Clash]:
    """`keep` names reports that staff chose. Otherwise the one further on counts, or on a tie the
    survivor's.
    """
    ours, theirs = (
        {r.year_id: r for r in Report.objects.of(each).select_related("facility")}
        for each in (survivor, duplicate)
    )
    clashes = []
    for year in sorted(ours.keys() & theirs.keys()):
        pair = ours[year], theirs[year]
        counts, other = sorted(pair, key=lambda r: _precedence(r, keep), reverse=True)
        may_choose = _is_signed(counts) == _is_signed(other)
        clashes.append(Clash(counts, other, may_choose, balance(other).paid))
    return clashes


def details_gained(survivor: Facility, duplicate: Facility) -> dict[str, object]:
    return {
        name: getattr(duplicate, name)
        for group in DETAIL_GROUPS
        if getattr(survivor, group[0]) in ("", None)
        and getattr(duplicate, group[0]) not in ("", None)
        for name in group
        if getattr(duplicate, name) not in ("", None)
    }


def differences(survivor: Facility, duplicate: Facility) -> list[str]:
    """The signs that these are two farms, or one farm under two owners."""
    return [
        label
        for name, label in TELLING_DETAILS.items()
        if (ours := getattr(survivor, name))
        and (theirs := getattr(duplicate, name))
        and not reads_the_same(ours, theirs)
    ]


def require_mergeable(survivor: Facility, duplicate: Facility) -> None:
    if survivor == duplicate:
        raise Refused("That is this facility. Name the other entry.")
    require_current(duplicate)
    require_current(survivor)
    if duplicate.bought_from_id:
        raise Refused(f"{duplicate} is a buyer's entry, so it must be the one that is kept.")
    for report in Report.objects.of(duplicate).select_related("year"):
        if not survivor.files_for(report.year.ends) and (
            _is_signed(report) or balance(report).paid
        ):
            raise Refused(
                f"The {report} is of a year before {survivor} was bought, so the buyer must not "
                "see it. Undo the sale, merge, and record the sale again."
            )


@transaction.atomic
def merge_facilities(
    survivor: Facility, duplicate: Facility, reason: str, *, keep: Collection[int] = (), by: User
) -> RegisterChange:
    """Reports stay with the entry under which they were started, and count for the survivor."""
    by.require(Duty.KEEP_REGISTER)
    journal, (survivor, duplicate) = Journal(by, reason), lock_for_change(survivor, duplicate)
    require_mergeable(survivor, duplicate)
    summary = [
        Message("Merged {duplicate} into {survivor}", duplicate=duplicate, survivor=survivor)
    ]
    for clash in clashes_of(survivor, duplicate, keep):
        move_payments(journal, clash.set_aside, clash.counts)
        set_aside(journal, clash.set_aside)
        summary.append(_set_aside_text(clash.set_aside, clash.moves))
    for draft in Report.objects.of(duplicate).select_related("year"):
        if not survivor.files_for(draft.year.ends):
            set_aside(journal, draft)
    _move_rows(journal, duplicate, survivor)
    for entry in duplicate.entries():
        journal.update(entry, merged_into_id=survivor.pk)
    journal.update(survivor, **details_gained(survivor, duplicate))
    settle_bills(survivor, by, causes.MERGED)
    LogEntry.objects.create(user=by, facility=duplicate, text=Message("Found to be a duplicate."))
    return journal.close(RegisterChange.Kind.MERGE, survivor, joined("; ", summary), duplicate)


def _move_rows(journal: Journal, duplicate: Facility, survivor: Facility) -> None:
    for label, follows in MOVES.items():
        for row in rows_of(label, duplicate):
            key = {name: row.serializable_value(name) for name in follows.unique_with}
            if not (key and rows_of(label, survivor).filter(**key).exists()):
                journal.update(row, facility_id=survivor.pk)
            elif follows.grants_access:
                journal.remove(row)


def _precedence(report: Report, keep: Collection[int]) -> tuple[bool, ...]:
    is_signed, was_typed_in = _is_signed(report), report.edited_at is not None
    return is_signed, report.pk in keep, report.status == Status.ACCEPTED, is_signed or was_typed_in


def _is_signed(report: Report) -> bool:
    return report.status != Status.DRAFT


def _set_aside_text(report: Report, moved: Decimal) -> Message:
    text = Message(
        "set aside the {year} report of {name}", year=report.year_id, name=report.facility.name
    )
    return (
        Message("{done} and moved its {amount}", done=text, amount=dollars(moved))
        if moved
        else text
    )
