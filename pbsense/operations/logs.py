"""Log lines that hold no codes, choices, keys or tokens.

Those reach a log in three ways: in a request's path, in an exception's message, and in what a library adds to its
own messages. So a request is named by its route, and production logs only an exception's type and place.
"""

import json
import logging
import traceback
from datetime import UTC, datetime
from typing import Any

OUR_PACKAGES = ("pbsense", "voting", "auctions")
# Gunicorn writes the offending request into this message itself.
BAD_REQUEST = "Invalid request"


def route_of(request: Any) -> str:
    match = getattr(request, "resolver_match", None)
    if match is None:
        return "static" if getattr(request, "path", "").startswith("/static/") else "none"
    return match.view_name


def safe_message(record: logging.LogRecord) -> str:
    if record.name.partition(".")[0] in OUR_PACKAGES:
        return record.getMessage()
    if hasattr(record, "request"):
        return f"Status {getattr(record, 'status_code', '?')} from route {route_of(record.request)}"
    if not isinstance(record.msg, str):
        return type(record.msg).__name__
    if record.msg.startswith(BAD_REQUEST):
        return BAD_REQUEST
    if isinstance(record.args, dict):
        values: Any = {key: value if key == "name" else _number_only(value) for key, value in record.args.items()}
    else:
        values = tuple(map(_number_only, record.args or ()))
    return (record.msg % values if values else record.msg).strip()


def _number_only(value: object) -> object:
    if isinstance(value, BaseException):
        return type(value).__name__
    return value if isinstance(value, int | float) else "…"


def _describe(error: BaseException | None) -> list[dict[str, object]]:
    """The error and its causes, without their messages."""
    chain: list[dict[str, object]] = []
    while error is not None and len(chain) < 5:
        frames = traceback.walk_tb(error.__traceback__)
        described: dict[str, object] = {
            "type": type(error).__name__,
            "stack": [f"{frame.f_code.co_filename}:{line} {frame.f_code.co_name}" for frame, line in frames],
        }
        if code := getattr(error, "sqlstate", None) or getattr(error, "errno", None):
            described["code"] = code
        chain.append(described)
        error = error.__cause__ or error.__context__
    return chain


class JsonFormatter(logging.Formatter):
    """One object to a line. Our own code can add keys with `extra={"fields": {...}}`."""

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "process": record.process,
            "message": safe_message(record),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            line["errors"] = _describe(record.exc_info[1])
        return json.dumps(line, default=str)


class TrialFormatter(logging.Formatter):
    """For a person at a terminal, with whole tracebacks."""

    def format(self, record: logging.LogRecord) -> str:
        is_about_a_request = hasattr(record, "request")
        message = safe_message(record) if is_about_a_request else record.getMessage()
        fields = "".join(f" {name}={value}" for name, value in getattr(record, "fields", {}).items())
        return message + fields + (f"\n{self.formatException(record.exc_info)}" if record.exc_info else "")
