"""The district's forms, laid out from a printout.

They differ from the paper forms in these ways:

- A B form gains a methane column when a row has methane. Its lines 1 to 3 appear once, after its
  last row, so lines 1 and 2 are the same.
- A reporter's own factors and controls are listed under the form that uses them, with their
  evidence. Notes give the source and standing of each default.
- TAC gains the substance's name and the pounds recycled.
- TACS lists only the substances reported. Column (c) gives each row's pounds, or past 12 rows
  points to TAC. The base and device parts of the three-part fee have rows of their own.
- Line 7 of S includes amendment surcharges, which are set out beneath it.
- Head is unit code 22. No other unit's code is known, so the rest print by name.
"""

from forms_reports.core.forms import criteria, fee_summary, notes, signature_sheet, sources, toxics
from forms_reports.core.layout import Form
from forms_reports.core.pounds import B_FORMS
from forms_reports.core.printout import Printout
from forms_reports.core.statement import Statement

# In the order of the package, which has Form S on top.
TITLES = {
    "S": fee_summary.TITLE,
    "X": signature_sheet.TITLE,
    **criteria.TITLES,
    **toxics.TITLES,
    "ES": sources.TITLE,
    "N": notes.TITLE,
}
_FROM_PRINTOUT = {"S": fee_summary.form_s, "X": signature_sheet.form_x, "N": notes.form_n}
_FROM_STATEMENT = {"TAC": toxics.form_tac, "TACS": toxics.form_tacs, "ES": sources.form_es}


def lay_out(printout: Printout, name: str) -> Form:
    statement = printout.statement
    if name in B_FORMS:
        return criteria.form_b(statement, name)
    if name in ("C", "CU"):
        return criteria.form_c(statement, name)
    if of_printout := _FROM_PRINTOUT.get(name):
        return of_printout(printout)
    return _FROM_STATEMENT[name](statement)


def names_in_package(statement: Statement) -> list[str]:
    """Every form but the B forms that have no rows, and Form N if it would be empty."""
    empty = {name for name in B_FORMS if not statement.b_forms[name].rows}
    if not notes.has_notes(statement):
        empty.add("N")
    return [name for name in TITLES if name not in empty]


def package(printout: Printout) -> list[Form]:
    return [lay_out(printout, name) for name in names_in_package(printout.statement)]
