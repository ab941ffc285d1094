"""Opening a report's printout, at the version that the address asks for."""

import re
from dataclasses import dataclass
from typing import Any

from django.http import Http404

from emissions.workspace import Workspace
from facilities.access import SignedInRequest
from forms_reports.core.masthead import masthead_of
from forms_reports.core.printout import Printout
from forms_reports.core.statement import Statement
from forms_reports.filing.positions import with_blanks_filled, with_present_ids
from forms_reports.filing.transitions import filing_of
from forms_reports.links import Links
from forms_reports.statements import printout_of


@dataclass(frozen=True)
class OpenForms:
    workspace: Workspace
    printout: Printout
    links: Links

    @property
    def statement_to_send(self) -> Statement:
        """For EPA: under the facility's present IDs and, unless a version is named, any audit."""
        report, statement = self.workspace.report, self.printout.statement
        if self.printout.signature and not self.links.version and (filing := filing_of(report)):
            statement = filing.statement
        return with_blanks_filled(with_present_ids(statement, report.facility), report.facility)

    def context(self, title: str, step: str, **more: Any) -> dict[str, Any]:
        """What `forms_reports/base.html` needs."""
        return {
            "workspace": self.workspace,
            "agency": self.workspace.agency,
            "links": self.links,
            "masthead": masthead_of(self.printout),
            "statement": self.printout.statement,
            "title": title,
            "step": step,
            **more,
        }


def open_forms(request: SignedInRequest, pk: int) -> OpenForms:
    workspace = Workspace.open(request.user, pk)
    version = number_in_query(request, "version")
    return OpenForms(workspace, printout_of(workspace, version), Links(pk, version))


def number_in_query(request: SignedInRequest, name: str) -> int | None:
    text = request.GET.get(name)
    if text and not re.fullmatch(r"[1-9][0-9]{0,3}", text):
        raise Http404(f"There is no such {name}.")
    return int(text) if text else None
