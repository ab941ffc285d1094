"""A class of animal that a draft edition adds."""

from typing import Any

from django import forms

from aer.core.documents import printable
from aer.layouts import form_helper, side_by_side
from district.core.added_classes import MAX_HINT, NAME_RULE, field_problems, key_of
from district.editions.drafts import with_class
from district.forms import ShownField, TextField, digest, require_unchanged
from emissions.core.editions import AddedClass, Edition
from emissions.core.terms import AnimalClass


class ClassForm(forms.Form):
    """Changes the class with this `key`, or adds one. Cleans to `self.added`."""

    key = TextField(
        label="Name, in the plural",
        help_text="Such as Goats. It never changes, because reports refer to it.",
        max_length=100,
    )
    hint = TextField(
        label="Which animals to count (optional)",
        help_text="Farms see this beside the box.",
        max_length=MAX_HINT,
        required=False,
    )
    headings = forms.CharField(
        label="What else a herd file may call them (optional)",
        help_text="One to a line, in any language. The name itself is always understood.",
        widget=forms.Textarea(attrs={"rows": 4}),
        required=False,
    )
    cers_material = TextField(
        label="EPA material code (optional)",
        help_text="EPA rejects a CERS export that has these animals without it.",
        required=False,
    )
    nonpoint_scc = TextField(
        label="Nonpoint SCC (optional)",
        help_text="The regional inventory's FF10 export needs it.",
        required=False,
    )
    ces = TextField(label="CES (optional)", required=False)
    eic = TextField(label="EIC (optional)", required=False)
    shown = ShownField(required=False)

    def __init__(self, edition: Edition, key: str | None, data: Any = None) -> None:
        self.edition = edition
        self.old = self.added = edition.added_class(key)
        initial: dict[str, Any] = {"shown": digest(self.old)}
        if self.old:
            initial |= dict(self.old) | {"headings": "\n".join(self.old.headings)}
        super().__init__(data, initial=initial)
        if self.old:
            del self.fields["key"]
        alone = (name for name in self.fields if name not in ("ces", "eic"))
        self.helper = form_helper(*alone, side_by_side("ces", "eic"))

    def clean_key(self) -> AnimalClass:
        try:
            return AnimalClass(key_of(self.cleaned_data["key"]))
        except ValueError:
            raise forms.ValidationError(NAME_RULE) from None

    def clean_headings(self) -> list[str]:
        lines = printable(self.cleaned_data["headings"]).splitlines()
        return list(dict.fromkeys(filter(None, map(str.strip, lines))))

    def clean(self) -> None:
        if self.errors:
            return
        typed = {name: value for name, value in self.cleaned_data.items() if name != "shown"}
        self.added = AddedClass.model_validate(dict(self.old or ()) | typed)
        if not self.old and self.edition.added_class(self.added.key) not in (None, self.added):
            self.add_error("key", "The edition already has this class.")
        for name, problem in field_problems(self.added, self.edition):
            sentence = f"{problem[0].upper()}{problem[1:]}."
            self.add_error(name if name in self.fields else None, sentence)

    def revise(self, edition: Edition) -> Edition:
        assert self.added
        present = edition.added_class(self.added.key)
        require_unchanged(present, self.cleaned_data["shown"], self.added)
        return with_class(edition, self.added)
