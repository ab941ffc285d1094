"""Everything that a reviewer weighs about a report's version in force."""

from dataclasses import dataclass, replace

from django.utils.functional import cached_property

from district.review.year_on_year import YearOnYear, side_by_side
from emissions.answer_sheet import UNANSWERED
from emissions.core.averages import arithmetic_of
from emissions.core.calculation import Emission, ProcessResult
from emissions.core.checks import CheckedReport, validate
from emissions.core.claims import Claim
from forms_reports.core.changes import Change, entry_changes, result_changes
from forms_reports.core.claim_worth import PricedClaims, Worth, priced_claims
from forms_reports.core.rows import row_titles
from forms_reports.core.statement import Statement
from forms_reports.filing.positions import StoredReport, last_assessed, signed_position
from forms_reports.models import Comment, Decision, Filing, SignedAttachment, Submission
from herds.core.water_board import Difference
from herds.models import BoardCount


@dataclass(frozen=True)
class OwnFactor:
    reference: str
    result: ProcessResult
    emission: Emission
    evidence: list[SignedAttachment]


@dataclass(frozen=True)
class PricedClaim:
    claim: Claim
    worth: Worth | None
    evidence: list[SignedAttachment]


@dataclass(frozen=True)
class ExplainedFinding:
    """`reference` is empty unless the warning is about a row that can take a comment."""

    message: str
    reference: str
    explanation: str


class ReportReview:
    """Reads the signed record, never the working copy that a farm may be correcting."""

    def __init__(self, filing: Filing) -> None:
        self.filing, self.report, self.submission = filing, filing.report, filing.submission

    @property
    def statement(self) -> Statement:
        return self.submission.statement

    @cached_property
    def checked(self) -> CheckedReport:
        return StoredReport.of(self.statement)

    @cached_property
    def rows(self) -> dict[str, str]:
        return row_titles(self.statement)

    @cached_property
    def previous(self) -> CheckedReport | None:
        """The facility's latest signed earlier report."""
        return StoredReport.of(self.previous_filing.statement) if self.previous_filing else None

    @cached_property
    def previous_filing(self) -> Filing | None:
        return signed_position(self.report.facility, self.report.year, before=True)

    @cached_property
    def year_on_year(self) -> list[YearOnYear]:
        return side_by_side(self.previous, self.checked) if self.previous else []

    @cached_property
    def board(self) -> BoardCount | None:
        return self.filing.facility.survivor.board_counts.filter(year=self.filing.year_id).first()

    @cached_property
    def board_differences(self) -> list[Difference]:
        reported = self.checked.head
        return self.board.differences(reported) if self.board else []

    @cached_property
    def own_factors(self) -> list[OwnFactor]:
        """Also a default row with a file attached, so that no evidence goes unseen."""
        found = []
        for result, emission in self.checked.emissions():
            entry, row = emission.entry, f"{result.reference}-{emission.key}"
            if entry and (entry.departs_from_default or entry.attachments or entry.recycled_lb):
                found.append(OwnFactor(row, result, emission, self._evidence(row)))
        return found

    @cached_property
    def claims(self) -> list[PricedClaim]:
        return [
            PricedClaim(claim, worth, self._evidence(claim.reference))
            for claim, worth in self._priced_claims.each
        ]

    @property
    def claims_together(self) -> Worth | None:
        return self._priced_claims.together

    @cached_property
    def averages(self) -> list[tuple[ProcessResult, list[str]]]:
        worked = ((r, arithmetic_of(r.process, self.statement.year)) for r in self.checked.results)
        return [(result, steps) for result, steps in worked if steps]

    @cached_property
    def warnings(self) -> list[ExplainedFinding]:
        """In the words that the signer saw, along with any that have arisen since."""
        signature, explanations = self.submission.printout.signature, self.checked.data.explanations
        shown = (signature and signature.warnings) or {}
        found = {finding.key: finding for finding in validate(self.checked, self.previous)}
        warnings = [
            ExplainedFinding(
                shown.get(key, finding.message),
                finding.place.reference if finding.place.reference in self.rows else "",
                explanations.get(key) or finding.answer,
            )
            for key, finding in found.items()
        ]
        left_open = {key for key in shown if key.startswith(f"{UNANSWERED}:")}
        warnings += [ExplainedFinding(shown[key], "", "") for key in sorted(left_open)]
        # The farm signed these too, though last year's report or the checks have changed since.
        return warnings + [
            ExplainedFinding(
                f"A warning that no longer applies ({shown.get(key, key).removesuffix('.')}).",
                "",
                explanations.get(key, ""),
            )
            for key in shown | explanations
            if key not in found.keys() | left_open and (key in shown or explanations[key])
        ]

    @cached_property
    def version_before(self) -> Submission | None:
        if self.filing.version == 1:
            return None
        return self.report.submissions.with_records().get(version=self.filing.version - 1)

    @cached_property
    def changes(self) -> list[Change]:
        if not self.version_before:
            return []
        pair = last_assessed(self.version_before), self.statement
        return [*entry_changes(*pair), *result_changes(*pair)]

    @cached_property
    def decisions(self) -> list[Decision]:
        decisions = Decision.objects.filter(submission__report=self.report)
        return list(decisions.select_related("submission", "by").order_by("pk"))

    @property
    def comments(self) -> list[Comment]:
        return [remark for remark in self._remarks if not remark.internal]

    @property
    def waiting_comments(self) -> list[Comment]:
        return [comment for comment in self.comments if not comment.sent_with_id]

    @property
    def notes(self) -> list[Comment]:
        return [remark for remark in self._remarks if remark.internal]

    @cached_property
    def _priced_claims(self) -> PricedClaims:
        """Under the rates last assessed, which a report signed before they were set lacks."""
        return priced_claims(replace(self.statement, schedule=self.filing.statement.schedule))

    @cached_property
    def _files(self) -> list[SignedAttachment]:
        return list(self.submission.attachments.all())

    def _evidence(self, reference: str) -> list[SignedAttachment]:
        return [file for file in self._files if file.reference == reference]

    @cached_property
    def _remarks(self) -> list[Comment]:
        return list(self.report.comments.select_related("author", "submission"))
