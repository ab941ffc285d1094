"""The district's forms, laid out from a printout."""

from forms_reports.core.forms import criteria, fee_summary, signature_sheet, sources, toxics
from forms_reports.core.layout import Form
from forms_reports.core.printout import Printout
from forms_reports.core.statement import B_FORMS, Statement

# In the order of the package, which has Form S on top.
TITLES = {
    "S": fee_summary.TITLE,
    "X": signature_sheet.TITLE,
    **criteria.TITLES,
    **toxics.TITLES,
    "ES": sources.TITLE,
}


def lay_out(printout: Printout, name: str) -> Form:
    statement = printout.statement
    if name in B_FORMS:
        return criteria.form_b(statement, name)
    if name in ("C", "CU"):
        return criteria.form_c(statement, name)
    if name in ("S", "X"):
        return fee_summary.form_s(printout) if name == "S" else signature_sheet.form_x(printout)
    return {"TAC": toxics.form_tac, "TACS": toxics.form_tacs, "ES": sources.form_es}[name](
        statement
    )


def names_in_package(statement: Statement) -> list[str]:
    """Every form but the B forms that have no rows."""
    return [name for name in TITLES if name not in B_FORMS or statement.b_forms[name].rows]


def package(printout: Printout) -> list[Form]:
    return [lay_out(printout, name) for name in names_in_package(printout.statement)]
