from itertools import groupby

from django import template
from django.utils.html import format_html
from qrcode import QRCode

register = template.Library()


@register.filter
def qr_code(text: str) -> str:
    """An SVG with one stroke for each run of dark squares, so that it is quick to lay out."""
    code = QRCode()
    code.add_data(text)
    rows = code.get_matrix()
    strokes = []
    for y, row in enumerate(rows):
        x = 0
        for is_dark, run in groupby(row):
            length = len(list(run))
            if is_dark:
                strokes.append(f"M{x} {y}.5h{length}")
            x += length
    return format_html(
        '<svg class="qr-code" viewBox="0 0 {0} {0}"><title>QR code</title>'
        '<path stroke="#000" d="{1}"/></svg>',
        len(rows),
        "".join(strokes),
    )
