"""What becomes of the rows that point to a facility when it is merged or sold.

Every model with a foreign key to Facility is listed here; a test fails on one that is not.
"""

from typing import NamedTuple


class MoveRule(NamedTuple):
    """In a merge a row moves to the survivor, unless that has one with the same `unique_with`.

    With `to_buyer` it describes the farm and not its owner, and moves in a sale too. If such a
    row has a `year`, it moves only if the buyer files for that year.
    A row that `grants_access` and cannot move in a merge is removed.
    """

    unique_with: tuple[str, ...] = ()
    to_buyer: bool = False
    grants_access: bool = False


MOVES = {
    "emissions.DeviceList": MoveRule(("sheet",), to_buyer=True),
    "facilities.AccessRequest": MoveRule(("user", "status"), grants_access=True),
    "facilities.Invitation": MoveRule(("email",), grants_access=True),
    "facilities.Membership": MoveRule(("user",), grants_access=True),
    "forms_reports.Reminder": MoveRule(("year", "occasion")),
    "herds.BoardCount": MoveRule(("year",), to_buyer=True),
}

# These stay where they are. Read them through `Facility.entries`.
STAYS = {
    "billing.Notice",
    "emissions.Report",
    "enrolling.Application",
    "facilities.AccessCode",
    "facilities.Facility",
    "facilities.LogEntry",
    "facilities.RegisterChange",
    "forms_reports.Adjustment",
    "forms_reports.Filing",
    "forms_reports.Ruling",
    "herds.UploadRow",
}
