"""A form's table cells, on a page or on paper. A template would take most of the page's time."""

from html import escape

from django import template
from django.utils.safestring import SafeString, mark_safe

from forms_reports.core.layout import Cell, Row

register = template.Library()


@register.simple_tag
def row_cells(row: Row, explain: str) -> SafeString:
    """Where `explain` is an address, figures link to their workings."""
    drawn = (_cell(cell, explain, not position) for position, cell in enumerate(row.cells))
    return mark_safe("".join(drawn))


def _cell(cell: Cell, explain: str, names_the_row: bool) -> str:
    text, note = escape(cell.text), escape(cell.note)
    if cell.is_figure:
        if explain and cell.working:
            text = f'<a href="{escape(explain + cell.working)}">{text}</a>'
        above = note and f"<small>{note} </small>"
        return f'<td class="figure">{above}{text}</td>'
    text += note and f"<small> {note}</small>"
    if names_the_row:
        return f'<th scope="row" colspan="{cell.span}">{text}</th>'
    return f"<td>{text}</td>"
