"""The hash that links one audit entry to the one before it."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from typing import Any


def link_digest(previous: str, number: int, at: str, action: str, details: Mapping[str, object]) -> str:
    """`previous` is empty for the first entry; `at` is ISO 8601 in UTC, to the second."""
    content = json.dumps([previous, number, at, action, details], sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(content.encode()).hexdigest()


def first_broken_link(entries: Iterable[Mapping[str, Any]]) -> int | None:
    """The number of the first entry that does not follow from those before it."""
    previous = ""
    for number, entry in enumerate(entries, start=1):
        expected = link_digest(previous, number, entry["at"], entry["action"], entry["details"])
        if entry["number"] != number or entry["digest"] != expected:
            return number
        previous = expected
    return None
