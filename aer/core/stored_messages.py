"""Keeping messages in JSON, so that whoever reads them later gets their own language.

A plain string stays a plain string, which is how anything stored in English alone still opens.
"""

import json
from datetime import date
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator

from aer.core.messages import Message, counted

_RECASINGS = {
    "lower": Message.lower,
    "capitalize": Message.capitalize,
    "_lower_first": Message.lower_first,
    "_upper_first": Message.upper_first,
}


def packed(data: Any) -> Any:
    """The data with each Message in it as its template and values."""
    if isinstance(data, Message):
        return _packed_message(data)
    if isinstance(data, list | tuple):
        return [packed(each) for each in data]
    if isinstance(data, dict):
        return {key: packed(each) for key, each in data.items()}
    return data


def unpacked(data: Any) -> Any:
    if isinstance(data, list):
        return [unpacked(each) for each in data]
    if not isinstance(data, dict):
        return data
    values = {key: unpacked(each) for key, each in data.items() if not key.startswith("$")}
    match data:
        case {"$day": day}:
            return date.fromisoformat(day)
        case {"$case": case}:
            return _RECASINGS[case](values["text"])
        case {"$forms": [singular, plural, count]}:
            return counted(singular, plural, count, **values)
        case {"$says": template}:
            return Message(template, **values)
    return values


def _packed_message(message: Message) -> dict[str, Any]:
    values = {name: _packed_value(value) for name, value in message.values.items()}
    if message.case is not str:
        return {"$case": message.case.__name__, **values}
    if message.forms:
        return {"$forms": message.forms, **values}
    return {"$says": message.template, **values}


def _packed_value(value: object) -> Any:
    if isinstance(value, Message):
        return _packed_message(value)
    return {"$day": value.isoformat()} if type(value) is date else f"{value}"


class MessageEncoder(json.JSONEncoder):
    def encode(self, o: Any) -> str:
        return super().encode(packed(o))


class MessageDecoder(json.JSONDecoder):
    def decode(self, s: str, *args: Any, **kwargs: Any) -> Any:
        return unpacked(super().decode(s, *args, **kwargs))


# For a field of a class that pydantic writes as JSON.
StoredMessage = Annotated[str, PlainSerializer(packed), PlainValidator(unpacked)]
