"""What becomes of the rows that point to a facility when it is merged or sold.

Every model with a foreign key to Facility is listed here; a test fails on one that is not.
"""

from typing import NamedTuple


class Follows(NamedTuple):
    """In a merge a row moves to the survivor, unless that has one with the same `unique_with`.

    With `to_buyer` it describes the farm and not its owner, and moves in a sale too. If such a
    row has a `year`, it moves only where the buyer owns the farm at that year's end.
    """

    unique_with: tuple[str, ...] = ()
    to_buyer: bool = False


FOLLOWS = {
    "facilities.Invitation": Follows(("email",)),
    "forms_reports.Reminder": Follows(("year", "occasion")),
    "herds.BoardCount": Follows(("year",), to_buyer=True),
}

# These stay where they are. Read them through `Facility.entries`.
STAYS = {
    "emissions.Report",
    "facilities.AccessRequest",
    "facilities.Facility",
    "facilities.LogEntry",
    "facilities.Membership",
    "forms_reports.Adjustment",
    "forms_reports.Filing",
    "herds.UploadRow",
}
