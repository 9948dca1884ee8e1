"""Public data that lives beside the repository, not in it."""

import os
from pathlib import Path

import pytest

SHARED = Path(os.environ.get("PBSENSE_SHARED", Path(__file__).resolve().parents[2] / "shared"))


def shared(relative_path):
    path = SHARED / relative_path
    if not path.exists():
        pytest.skip(f"needs ../shared/{relative_path}")
    return path
