from forms_reports.models.adjustments import (
    Adjustment,
    AdjustmentKind,
    AdjustmentReversal,
    RateCorrection,
)
from forms_reports.models.filings import (
    AWAITING_REVIEW,
    FEE_FIELDS,
    TONS_FIELDS,
    Filing,
    Reminder,
    Tally,
)
from forms_reports.models.money import Assessment, Payment, PaymentKind, Reversal
from forms_reports.models.paper import PaperCopy
from forms_reports.models.public import PublicRecord
from forms_reports.models.rates import FeeSchedule
from forms_reports.models.review import Comment, Decision
from forms_reports.models.rulings import Ruling
from forms_reports.models.submissions import (
    CopyOfRecord,
    SignedAttachment,
    SignedPdf,
    Submission,
    VersionKind,
)

__all__ = [
    "AWAITING_REVIEW",
    "FEE_FIELDS",
    "TONS_FIELDS",
    "Adjustment",
    "AdjustmentKind",
    "AdjustmentReversal",
    "Assessment",
    "Comment",
    "CopyOfRecord",
    "Decision",
    "FeeSchedule",
    "Filing",
    "PaperCopy",
    "Payment",
    "PaymentKind",
    "PublicRecord",
    "RateCorrection",
    "Reminder",
    "Reversal",
    "Ruling",
    "SignedAttachment",
    "SignedPdf",
    "Submission",
    "Tally",
    "VersionKind",
]
