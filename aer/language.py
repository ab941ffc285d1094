"""Putting the arithmetic's messages into the reader's language, with Django's catalogs."""

from datetime import date
from typing import Any

from django.contrib.messages.storage.fallback import FallbackStorage
from django.db import models
from django.utils.formats import date_format
from django.utils.translation import gettext, ngettext

from aer.core.messages import English, Message, in_words
from aer.core.stored_messages import packed

ENGLISH = "en"


class ActiveLanguage(English):
    def template(self, message: Message) -> str:
        return ngettext(*message.forms) if message.forms else gettext(message.template)

    def day(self, day: date) -> str:
        return date_format(day)


class FlashMessages(FallbackStorage):
    """A flash message waits in a cookie as plain text, so it is put into words first."""

    def add(self, level: int, message: Any, extra_tags: str | None = "") -> None:
        words = in_words(message) if isinstance(message, Message) else message
        super().add(level, words, extra_tags)


class WordingField(models.JSONField):
    """The template and values of the Message in the field `of`, which itself stores the English."""

    def __init__(self, *args: Any, of: str, **kwargs: Any) -> None:
        self.of = of
        super().__init__(*args, **{**kwargs, "null": True, "editable": False})

    def deconstruct(self) -> Any:
        name, path, args, _ = super().deconstruct()
        return name, path, args, {"of": self.of}

    def pre_save(self, model_instance: models.Model, add: bool) -> Any:
        if isinstance(text := getattr(model_instance, self.of), Message):
            setattr(model_instance, self.attname, packed(text))
        return super().pre_save(model_instance, add)
