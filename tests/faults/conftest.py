from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.live.fixtures import new_database, postgres, production, redis, trial  # noqa: F401


@pytest.fixture
def meanwhile():
    """Runs a function in a thread, and gives its future."""
    pool = ThreadPoolExecutor(32)
    yield pool.submit
    pool.shutdown(wait=False)
