"""When a worker last ran the tick. It passes through beat, Redis and a worker, so it vouches for all three."""

import time

from django.core.cache import cache

KEY = "last-tick"


def record_tick() -> None:
    cache.set(KEY, time.time(), None)


def last_tick() -> float:
    """In seconds since 1970; 0 if there has been none."""
    return cache.get(KEY, 0.0)
