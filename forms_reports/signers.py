"""What the signing page can fill in for the person who is about to sign."""

from emissions.core.report import ReportData
from facilities.models import User
from forms_reports.core.people import as_signer
from forms_reports.models import Submission


def signer_initial(user: User, report: ReportData) -> dict[str, str]:
    """Their title and phone: as this report gives them, or else as they last signed with."""
    known = as_signer(report, user.name, user.email)
    initial = {"title": known.title, "phone": known.phone}
    if all(initial.values()):
        return initial
    last = Submission.objects.filter(signer=user).with_records().order_by("-pk").first()
    if not (last and (signing := last.printout.signature)):
        return initial
    return {
        "title": known.title or signing.signer_title,
        "phone": known.phone or signing.signer_phone,
    }
