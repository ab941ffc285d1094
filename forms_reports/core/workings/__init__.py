"""Why each figure is what it is. A figure's name, such as `tons.B4.VOC`, comes from its cell.

A working only describes the statement's figures, and never works one out again.
"""

from forms_reports.core.printout import Printout
from forms_reports.core.workings import bill, fees, rows, totals
from forms_reports.core.workings.parts import Input, NoSuchFigure, Working

__all__ = ["Input", "NoSuchFigure", "Working", "explain"]


def explain(printout: Printout, figure: str) -> Working:
    statement = printout.statement
    match figure.split("."):
        case ["row", process, key]:
            return rows.row_pounds(statement, process, key)
        case ["substance", position, "produced" | "used" as kind]:
            return rows.substance_pounds(statement, position, kind)
        case ["pounds", form, key]:
            return totals.form_pounds(statement, form, key)
        case ["tons", form, key]:
            return totals.form_tons(statement, form, key)
        case ["total", "C" | "CU" as form, key]:
            return totals.summary_tons(statement, form, key)
        case ["gross", key]:
            return totals.gross_pounds(statement, key)
        case ["credit", key]:
            return totals.recycling_credit(statement, key)
        case ["net", key]:
            return totals.net_pounds(statement, key)
        case ["billed", key]:
            return fees.billed_tons(statement, key)
        case ["fee", key]:
            return fees.criteria_fee(statement, key)
        case ["toxic", key]:
            return fees.toxic_fee(statement, key)
        case ["flat", "base" | "devices" as part]:
            return fees.flat_fee(statement, part)
        case ["line", number]:
            return bill.fee_line(statement, number)
        case ["enclosed"]:
            return bill.amount_enclosed(printout)
    raise NoSuchFigure(figure)
