"""Tier 2: the paper's four slots, with every mechanism run on the same costs."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from random import Random
from statistics import fmean
from typing import NamedTuple

from auctions.mechanisms import BASELINES, MECHANISMS
from auctions.mechanisms.auction import Auction, Bid, Hiring, Money
from auctions.mechanisms.greedy import most_affordable
from pbsense.experiments.estimates import Row, estimate

EXECUTORS = (50, 45, 60, 58)
BUDGETS = {"uniform": (13400, 9800, 15300, 13800), "normal": (12000, 9800, 14100, 12500)}
CONTENDERS: dict[str, Callable[[Auction, Fraction], Hiring]] = {
    "bulinc": lambda auction, coin: MECHANISMS["bulinc"].run(auction),
    **BASELINES,
}
INFLATED = "greedy-inflated"


class Slot(NamedTuple):
    distribution: str
    number: int
    executors: int
    budget: Money


class Sample(NamedTuple):
    """One auction under one mechanism."""

    hired: int
    most_at_cost: int
    utility: Money
    spent: Money


Samples = dict[Slot, dict[str, list[Sample]]]

SLOTS = [
    Slot(distribution, number, executors, budget)
    for distribution, budgets in BUDGETS.items()
    for number, (executors, budget) in enumerate(zip(EXECUTORS, budgets, strict=True), start=1)
]


def draw_costs(random: Random, distribution: str, executors: int) -> list[Money]:
    if distribution == "uniform":
        return [random.randint(1000, 2500) for _ in range(executors)]
    return [max(0, round(random.normalvariate(1700, 500))) for _ in range(executors)]


def draw_coin(random: Random) -> Fraction:
    return Fraction(random.randrange(1000), 1000)


def auction_of(budget: Money, amounts: Sequence[Money]) -> Auction:
    return Auction(budget, tuple(Bid(str(place), amount) for place, amount in enumerate(amounts)))


def observe(hiring: Hiring, costs: Sequence[Money], budget: Money) -> Sample:
    """Utility is payment less true cost, whatever was bid."""
    utility = sum(winner.payment - costs[int(winner.executor)] for winner in hiring.winners)
    return Sample(len(hiring.winners), most_affordable(costs, budget), utility, hiring.spent)


def measure(seed: int, runs: int, advance: Callable[[], object]) -> Samples:
    samples: Samples = {}
    for slot in SLOTS:
        random = Random(f"{seed}/hiring/{slot.distribution}/{slot.number}")
        samples[slot] = {name: [] for name in (*CONTENDERS, INFLATED)}
        for _ in range(runs):
            costs = draw_costs(random, slot.distribution, slot.executors)
            honest = auction_of(slot.budget, costs)
            hirings = {name: run(honest, draw_coin(random)) for name, run in CONTENDERS.items()}
            # The paper says that "some" bid 30% above cost. Here each does so with probability 1/2.
            inflated = [cost * 13 // 10 if random.getrandbits(1) else cost for cost in costs]
            hirings[INFLATED] = BASELINES["greedy"](auction_of(slot.budget, inflated), draw_coin(random))
            for name, hiring in hirings.items():
                samples[slot][name].append(observe(hiring, costs, slot.budget))
            advance()
    return samples


def summarise(samples: Samples) -> list[Row]:
    """One row for each slot and mechanism, with money in major units."""
    return [
        {
            "distribution": slot.distribution,
            "slot": slot.number,
            "executors": slot.executors,
            "budget": slot.budget / 100,
            "mechanism": name,
            "runs": len(runs),
            **estimate([run.hired for run in runs]).columns("hired"),
            **estimate([run.most_at_cost for run in runs]).columns("most_at_cost"),
            **estimate([run.utility / 100 for run in runs]).columns("utility"),
            **estimate([run.spent / 100 for run in runs]).columns("spent"),
            "utility_if_several_hired": _utility_if_several_hired(runs),
            "most_spent": max(run.spent for run in runs) / 100,
        }
        for slot, by_mechanism in samples.items()
        for name, runs in by_mechanism.items()
    ]


def _utility_if_several_hired(runs: Sequence[Sample]) -> float | None:
    """Leaves out the runs in which a randomised baseline paid the whole budget to one bidder."""
    utilities = [run.utility / 100 for run in runs if run.hired > 1]
    return fmean(utilities) if utilities else None
