"""Time scheduling and pricing against Python's sort of the same records: python -m benchmarks.mechanisms"""

import gc
import sys
from collections.abc import Callable, Sequence
from datetime import UTC, datetime, timedelta
from functools import partial
from operator import itemgetter
from random import Random
from time import process_time

from auctions.mechanisms import MECHANISMS, Mechanism
from auctions.mechanisms.auction import Auction, Bid
from auctions.mechanisms.slots import TimedTask, schedule

TIMED_TASKS = 100_000
PRICED_TASKS = 10_000
BIDS_PER_TASK = 100
TASK_BUDGET = 13_400
TARGET = 5
REPEATS = 3


def cpu_seconds(work: Callable[[], object]) -> float:
    gc.collect()
    started = process_time()
    work()
    return process_time() - started


def compare(name: str, work: Callable[[], object], records: Sequence[tuple], columns: tuple[int, int]) -> bool:
    """The target is set against the sort that the job needs. A sort on its last column alone is shown as well."""
    jobs = [work, *(partial(sorted, records, key=key) for key in (itemgetter(*columns), itemgetter(columns[-1])))]
    # Take the jobs in turn, so that a busy machine slows them all, and keep the best time of each.
    rounds = [[cpu_seconds(job) for job in jobs] for _ in range(REPEATS)]
    seconds, sort, plain_sort = map(min, zip(*rounds, strict=True))
    met = seconds <= TARGET * sort
    print(
        f"{name:<16}{seconds:6.2f} s   sort {sort:5.2f} s {seconds / sort:4.1f}× {'met' if met else 'MISSED'}"
        f"   one-column sort {plain_sort:5.2f} s {seconds / plain_sort:4.1f}×"
    )
    return met


def scheduling(random: Random) -> bool:
    opening = datetime(2027, 3, 1, tzinfo=UTC)
    records = []
    for number in range(TIMED_TASKS):
        start = opening + timedelta(minutes=random.randrange(90 * 24 * 60))
        records.append((f"t{number}", start, start + timedelta(minutes=random.randrange(15, 8 * 60))))
    tasks = [TimedTask(*record) for record in records]
    return compare("schedule", lambda: schedule(tasks), records, (1, 2))


def pricing(random: Random) -> list[bool]:
    spots = [f"s{number}" for number in range(20)]
    routes = [frozenset(random.sample(spots, random.randint(1, 4))) for _ in range(1000)]
    executors = [f"e{number}" for number in range(5000)]
    records = [
        (task, executor, random.randint(1000, 2500), random.randint(40, 100), random.choice(routes))
        for task in range(PRICED_TASKS)
        for executor in random.sample(executors, BIDS_PER_TASK)
    ]
    random.shuffle(records)

    def price(mechanism: Mechanism) -> int:
        """From the same shuffled records: group them, build and check each auction, hire, pay and explain."""
        by_task: list[list[tuple[int, str, int, int, frozenset[str]]]] = [[] for _ in range(PRICED_TASKS)]
        for record in records:
            by_task[record[0]].append(record)
        auctions = (Auction(TASK_BUDGET, tuple([Bid(*record[1:]) for record in own])) for own in by_task)
        return sum(mechanism.run(auction).spent for auction in auctions)

    return [
        compare(f"price {name}", partial(price, mechanism), records, (0, 2)) for name, mechanism in MECHANISMS.items()
    ]


if __name__ == "__main__":
    sys.exit(0 if all([scheduling(Random(1)), *pricing(Random(2))]) else 1)
