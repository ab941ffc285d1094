"""The forms as PDFs. Nothing here needs a database."""

from collections.abc import Sequence
from hashlib import sha256

from django.core.cache import caches

from aer.pdf import render_pdf
from forms_reports.core.column_widths import fit
from forms_reports.core.forms import lay_out, package
from forms_reports.core.layout import Form
from forms_reports.core.masthead import Masthead, masthead_of
from forms_reports.core.printout import Printout


def package_pdf(printout: Printout) -> bytes:
    """Every form that the report needs, with Form S on top."""
    return _pdf(printout, package(printout))


def form_pdf(printout: Printout, name: str, masthead: Masthead | None = None) -> bytes:
    return _pdf(printout, [lay_out(printout, name)], masthead)


def file_stem(printout: Printout) -> str:
    """Such as `AER-2025-999001-draft`."""
    report, signature = printout.statement.report, printout.signature
    state = f"v{signature.version}" if signature else "draft"
    return f"AER-{report.year}-{report.facility.id or report.facility.name}-{state}"


def _pdf(printout: Printout, forms: Sequence[Form], masthead: Masthead | None = None) -> bytes:
    """Kept for a while under a hash of all that is printed, so it can never be out of date."""
    masthead = masthead or masthead_of(printout)
    key = sha256(repr((masthead, forms)).encode()).hexdigest()
    if (content := caches["pdfs"].get(key)) is None:
        fitted = [(form, [(t, fit(t, form.is_wide)) for t in form.tables]) for form in forms]
        context = {"masthead": masthead, "forms": fitted}
        content = render_pdf("forms_reports/paper.html", context, "css/forms-paper.css")
        caches["pdfs"].set(key, content)
    return content
