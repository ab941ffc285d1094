"""What each version of a report came to. It is stored with every bill, for `settle` to read."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from typing import Self

from emissions.core.editions import Year
from emissions.core.pollutants import TOXICS
from forms_reports.core.fees import FLAT_LINE, Fees, known_total, price
from forms_reports.core.pounds import Billable
from forms_reports.core.schedules import Schedule


@dataclass(frozen=True)
class ReportedFee:
    """The fee of the original or of one amendment. `signed_at` is in the district's time zone.

    `lines` are at the rates that the report has now. Those in `awaited` had none at the signing.
    One that was `posted` counts as signed at the start of the day of its postmark.
    """

    signed_at: datetime
    billable: Billable
    lines: dict[str, Decimal]
    awaited: tuple[str, ...] = ()
    posted: bool = False

    @classmethod
    def of(cls, signed_at: datetime, billable: Billable, fees: Fees) -> Self:
        # Any toxic that has no rate may turn out to bring the base and device fees on.
        flat = [FLAT_LINE] if any(key in TOXICS for key in fees.missing) else []
        return cls(signed_at, billable, fees.lines, (*fees.missing, *flat))

    def total(self, without: Collection[str] = ()) -> Decimal:
        return known_total(fee for key, fee in self.lines.items() if key not in without)


@dataclass(frozen=True)
class History:
    """`year` is as it stood at the first signing, with no extension.

    `kept_year` is the due date that a bill had reached under the earlier surcharge rule.
    """

    year: Year
    versions: tuple[ReportedFee, ...] = ()
    kept_year: Year | None = None

    def followed_by(self, version: ReportedFee) -> Self:
        return replace(self, versions=(*self.versions, version))

    def corrected_by(self, correction: ReportedFee) -> Self:
        """A correction takes the place of the last version, and counts as signed when that was."""
        *earlier, last = self.versions
        awaited = tuple(dict.fromkeys(last.awaited + correction.awaited))
        corrected = replace(
            correction, signed_at=last.signed_at, awaited=awaited, posted=last.posted
        )
        return replace(self, versions=(*earlier, corrected))

    def postmarked(self, posted_at: datetime) -> Self:
        """The last version came by post, and counts from then."""
        *earlier, last = self.versions
        return replace(self, versions=(*earlier, replace(last, signed_at=posted_at, posted=True)))

    def repriced(self, schedule: Schedule) -> Self:
        versions = (replace(v, lines=price(v.billable, schedule).lines) for v in self.versions)
        return replace(self, versions=tuple(versions))
