"""A form's table, on a page or on paper. A template would take most of the page's time."""

from collections.abc import Iterator
from html import escape
from itertools import repeat

from django import template
from django.utils.safestring import SafeString, mark_safe

from aer.core.messages import in_words
from aer.core.weights import with_shown_pounds
from forms_reports.core.column_widths import point_indents
from forms_reports.core.layout import Cell, Column, FormTable, Row

register = template.Library()


@register.filter("with_shown_pounds")
def line_of_working(text: str) -> str:
    return with_shown_pounds(in_words(text))


@register.simple_tag
def table_contents(table: FormTable, explain: str = "", on_paper: bool = False) -> SafeString:
    """The head and the body. Where `explain` is an address, figures link to their workings."""
    head = "".join(map(_heading, table.columns))
    indents = iter(point_indents(table)) if on_paper else repeat(0.0)
    body = "\n".join(_row(row, explain, on_paper, indents) for row in table.rows)
    return mark_safe(f"<thead><tr>{head}</tr></thead>\n<tbody>{body}</tbody>")


def _heading(column: Column) -> str:
    heading = in_words(column.heading)
    text = escape(f"{heading}\n({column.letter})" if column.letter else heading)
    kind = ' class="figure"' if column.is_figure else ""
    return f'<th scope="col"{kind}>{text}</th>'


def _row(row: Row, explain: str, on_paper: bool, indents: Iterator[float]) -> str:
    shown = (c if on_paper or not c.brief else c._replace(text=c.brief) for c in row.cells)
    cells = "".join(_cell(cell, explain, not at, next(indents)) for at, cell in enumerate(shown))
    return f'<tr class="total">{cells}</tr>' if row.is_total else f"<tr>{cells}</tr>"


def _cell(cell: Cell, explain: str, names_the_row: bool, indent: float) -> str:
    text, note = (
        cell.text and escape(in_words(cell.text)),
        cell.note and escape(in_words(cell.note)),
    )
    if cell.is_figure:
        if explain and cell.working:
            text = f'<a href="{escape(explain + cell.working)}">{text}</a>'
        if indent:
            text = f'<span style="margin-right: {indent}em">{text}</span>'
        above = note and f"<small>{note} </small>"
        return f'<td class="figure">{above}{text}</td>'
    text += note and f"<small> {note}</small>"
    if names_the_row:
        return f'<th scope="row" colspan="{cell.span}">{text}</th>'
    return f"<td>{text}</td>"
