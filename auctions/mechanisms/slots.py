"""Lay timed tasks into the fewest slots, so that one executor could do every task of a slot."""

from collections.abc import Iterable
from dataclasses import dataclass
from heapq import heappop, heappush
from operator import attrgetter
from typing import Any


@dataclass(frozen=True, slots=True)
class TimedTask:
    """`start` and `finish` are any ordered values. Give datetimes in UTC: within one zone Python compares clocks."""

    id: str
    start: Any
    finish: Any

    def __post_init__(self) -> None:
        if self.finish < self.start:
            raise ValueError(f"task {self.id} finishes before it starts")


def conflict(a: TimedTask, b: TimedTask) -> bool:
    """Intervals are closed: a task that ends at 10:00 conflicts with one that starts at 10:00."""
    return bool(a.start <= b.finish and b.start <= a.finish)


def schedule(tasks: Iterable[TimedTask]) -> tuple[tuple[str, ...], ...]:
    """Take the tasks, given in tie order, by start then finish. Put each into the lowest slot that is free."""
    slots: list[list[str]] = []
    busy: list[tuple[Any, int]] = []  # heap of (busy until, slot)
    free: list[int] = []  # heap
    # Two stable sorts on one key each are quicker than one on a pair.
    for task in sorted(sorted(tasks, key=attrgetter("finish")), key=attrgetter("start")):
        while busy and busy[0][0] < task.start:
            heappush(free, heappop(busy)[1])
        if free:
            slot = heappop(free)
            slots[slot].append(task.id)
        else:
            slot = len(slots)
            slots.append([task.id])
        heappush(busy, (task.finish, slot))
    return tuple(map(tuple, slots))
