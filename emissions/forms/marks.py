"""Showing beside a field that its figure is still as it was copied or imported."""

from collections.abc import Iterable, Mapping

from django import forms
from django.utils.html import format_html

from emissions.core.figures import Mark, figure_key
from emissions.core.herd import Pairs
from emissions.core.report import reference


def keys_of(pairs: Pairs, part: str) -> list[str]:
    return [figure_key(reference(*pair), part) for pair in pairs]


def show_mark(field: forms.Field, marks: Mapping[str, Mark], keys: Iterable[str]) -> None:
    """It goes in the hint, which a screen reader gives with the field."""
    if mark := next(filter(None, map(marks.get, keys)), None):
        tag = '<span class="tag tag-warn">{}</span> {}'
        field.help_text = format_html(tag, mark.label, field.help_text)
