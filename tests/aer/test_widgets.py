import pytest
from django import forms
from django.forms.renderers import DjangoTemplates
from django.test import SimpleTestCase

from aer.fields import DateInput, NumberField
from aer.widgets import DirectRenderer

MARKUP = "<b x='\">&"
CHOICES = [("", "None"), (MARKUP, MARKUP), (1, "One")]


class Everything(forms.Form):
    text = forms.CharField(max_length=20, help_text="Hint")
    number = NumberField(disabled=True, initial=5)
    secret = forms.CharField(widget=forms.PasswordInput)
    hidden = forms.CharField(widget=forms.HiddenInput)
    day = forms.DateField(widget=DateInput)
    tick = forms.BooleanField()
    file = forms.FileField()
    select = forms.ChoiceField(choices=[*CHOICES, (MARKUP, [("a", "A")])])
    radio = forms.ChoiceField(choices=CHOICES, widget=forms.RadioSelect)
    boxes = forms.MultipleChoiceField(choices=CHOICES, widget=forms.CheckboxSelectMultiple)


@pytest.mark.parametrize("sent", [None, dict.fromkeys(Everything.base_fields, MARKUP)])
def test_controls_are_drawn_as_djangos_templates_draw_them(sent):
    ours, theirs = (Everything(sent, renderer=kind()) for kind in (DirectRenderer, DjangoTemplates))
    for name in Everything.base_fields:
        SimpleTestCase().assertHTMLEqual(str(ours[name]), str(theirs[name]))
