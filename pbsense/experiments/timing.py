"""Running time against the number of executors. The inputs are seeded; the times are the machine's."""

from collections.abc import Callable
from fractions import Fraction
from random import Random
from time import process_time

from pbsense.experiments.estimates import Row, estimate
from pbsense.experiments.hiring import CONTENDERS, SLOTS, auction_of, draw_costs

SIZES = (25, 50, 100, 200, 400)
# A batch tries each side of the coin in its true proportion, so luck adds no noise to the times.
COINS = [Fraction(tenth, 10) for tenth in range(10)]

Times = dict[int, dict[str, list[float]]]


def measure(seed: int, batches: int, advance: Callable[[], object]) -> Times:
    """Milliseconds of CPU time for one auction. The budget per executor is that of the first slot."""
    model = SLOTS[0]
    times: Times = {}
    for executors in SIZES:
        random = Random(f"{seed}/timing/{executors}")
        budget = model.budget * executors // model.executors
        times[executors] = {name: [] for name in CONTENDERS}
        for _ in range(batches):
            auctions = [auction_of(budget, draw_costs(random, model.distribution, executors)) for _ in COINS]
            for name, run in CONTENDERS.items():
                started = process_time()
                for auction, coin in zip(auctions, COINS, strict=True):
                    run(auction, coin)
                times[executors][name].append(1000 * (process_time() - started) / len(COINS))
            advance()
    return times


def summarise(times: Times) -> list[Row]:
    return [
        {"executors": executors, "mechanism": name, "batches": len(batches), **estimate(batches).columns("ms")}
        for executors, by_mechanism in times.items()
        for name, batches in by_mechanism.items()
    ]
