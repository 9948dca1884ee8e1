"""The hash that links one audit entry to the one before it."""

import hashlib
import json
from collections.abc import Mapping


def link_digest(previous: str, number: int, at: str, action: str, details: Mapping[str, object]) -> str:
    """`previous` is empty for the first entry; `at` is ISO 8601 in UTC, to the second."""
    content = json.dumps([previous, number, at, action, details], sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(content.encode()).hexdigest()
