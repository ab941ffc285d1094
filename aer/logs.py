"""Logs as one JSON object a line, with no secret or personal data."""

import json
import logging
import traceback
from datetime import UTC, datetime
from typing import Any

from django.db import OperationalError


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": _message(record),
            **getattr(record, "details", {}),
        }
        if request_id := getattr(getattr(record, "request", None), "id", None):
            line["request"] = request_id
        if record.exc_info and record.exc_info[1]:
            line |= _exception(record.exc_info[1])
        return json.dumps(line)


def _message(record: logging.LogRecord) -> str:
    # Django's own lines quote the path, which may hold a token.
    if record.name.startswith(("django.request", "django.security")):
        return "request failed"
    if record.name.startswith("_granian"):  # An error's traceback and text follow its first line.
        return record.getMessage().partition("\n")[0]
    return record.getMessage()


def _exception(error: BaseException) -> dict[str, Any]:
    """Where it was raised. Its text may quote what someone typed, so only an outage's is kept."""
    described: dict[str, Any] = {
        "error": type(error).__name__,
        "stack": [
            f"{frame.filename}:{frame.lineno} {frame.name}"
            for frame in traceback.extract_tb(error.__traceback__)
        ],
    }
    if isinstance(error, OperationalError):
        described["cause"] = str(error).partition("\n")[0]
    elif isinstance(error, OSError):
        described["cause"] = error.strerror
    return described
