"""Crispy layouts for forms that group their fields."""

from typing import Any

from crispy_forms.helper import FormHelper
from crispy_forms.layout import Div, Layout


def form_helper(*parts: Any) -> FormHelper:
    """A form's `helper`. The page supplies the form tag, the CSRF token and the button."""
    helper = FormHelper()
    helper.form_tag = False
    helper.disable_csrf = True
    helper.include_media = False
    helper.layout = Layout(*parts)
    return helper


def side_by_side(*fields: str) -> Div:
    return Div(*fields, css_class="field-row")
