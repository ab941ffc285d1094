"""The reports selected to be accepted together, each with what speaks against it."""

from dataclasses import dataclass

from django.db.models import QuerySet

from district.review.queue import reasons_to_look
from emissions.core.herd import head_counts
from forms_reports.core.wording import fee_text, joined
from forms_reports.models import AWAITING_REVIEW, Comment, Filing
from herds.core.water_board import Difference
from herds.models import BoardCount


@dataclass(frozen=True)
class Candidate:
    filing: Filing
    board: BoardCount | None
    has_waiting_comment: bool

    @property
    def obstacle(self) -> str:
        if self.filing.status not in AWAITING_REVIEW:
            return f"its status is “{self.filing.get_status_display().lower()}”"
        if not self.filing.is_clean:
            return joined(reasons_to_look(self.filing))
        return "a comment is waiting to be sent to the farm" if self.has_waiting_comment else ""

    @property
    def differences(self) -> list[Difference]:
        """These do not stop a report being clean, since the board may have counted another day."""
        if not self.board:
            return []
        signed = self.filing.submission.statement
        return self.board.differences(head_counts(signed.report, signed.edition))

    @property
    def fee(self) -> str:
        return fee_text(self.filing.fee, self.filing.complete)


def candidates_among(selected: QuerySet[Filing]) -> list[Candidate]:
    filings = list(selected.select_related("facility", "submission__record").order_by("name", "pk"))
    counts = BoardCount.objects.filter(facility__in=[f.facility.survivor_id for f in filings])
    board = {(count.facility_id, count.year_id): count for count in counts}
    waiting = Comment.objects.unsent().filter(report__in=[filing.pk for filing in filings])
    commented = set(waiting.values_list("report", flat=True))
    return [
        Candidate(
            filing, board.get((filing.facility.survivor_id, filing.year_id)), filing.pk in commented
        )
        for filing in filings
    ]
