"""What the signing page can fill in for the person who is about to sign."""

from emissions.core.report import ReportData
from facilities.models import User
from forms_reports.core.people import as_signer
from forms_reports.models import Submission


def signer_initial(user: User, report: ReportData) -> dict[str, str]:
    """Their title and phone: as this report gives them, or else as they last signed with."""
    known = as_signer(report, user.name, user.email)
    last = {} if known.title and known.phone else last_signed_with(user)
    return {part: getattr(known, part) or last.get(part, "") for part in ("title", "phone")}


def last_signed_with(user: User) -> dict[str, str]:
    last = Submission.objects.filter(signer=user).with_records().order_by("-pk").first()
    signing = last.printout.signature if last else None
    return {"title": signing.signer_title, "phone": signing.signer_phone} if signing else {}
