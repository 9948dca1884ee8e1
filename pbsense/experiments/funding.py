"""Tier 1: how many requesters are funded, under the paper's model and under the real rule."""

from collections import Counter
from collections.abc import Callable
from itertools import accumulate
from random import Random
from statistics import fmean

from auctions.mechanisms.slots import TimedTask, schedule
from pbsense.experiments.estimates import Row, estimate
from voting.rules import count
from voting.rules.election import Ballot, Election, Proposal

SERIES = {"synthetic": (5, 10, 15, 20, 25), "somerville": (60, 131, 205, 281, 352)}
PERCENTAGES = (20, 33, 50, 75, 92)
POINTS = [(series, size, percent) for series, sizes in SERIES.items() for size in sizes for percent in PERCENTAGES]

VOTERS_PER_PROPOSAL = 4
CHOICES_PER_VOTER = 5


def measure(seed: int, elections: int, advance: Callable[[], object]) -> list[Row]:
    rows = []
    for series, requesters, percent in POINTS:
        random = Random(f"{seed}/funding/{requesters}/{percent}")
        by_coin, by_rule, per_slot = [], [], []
        for _ in range(elections):
            by_coin.append(sum(random.randrange(100) < percent for _ in range(requesters)))
            funded = count(draw_election(random, requesters, percent), "bulinc").funded
            by_rule.append(len(funded))
            tasks = [task for step in funded for task in _draw_tasks(random, step.proposal)]
            per_slot.append(len(tasks) / len(schedule(tasks)) if tasks else 0)
            advance()
        row: Row = {
            "series": series,
            "requesters": requesters,
            "p": percent / 100,
            "elections": elections,
            "expected": requesters * percent / 100,
            "expected_at_least_one": 1 - (1 - percent / 100) ** requesters,
        }
        for name, counts in (("coin", by_coin), ("bulinc", by_rule)):
            row |= estimate(counts).columns(name)
            row[f"{name}_at_least_one"] = fmean(number > 0 for number in counts)
            row[f"{name}_at_least_3np"] = fmean(100 * number >= 3 * requesters * percent for number in counts)
        rows.append(row | estimate(per_slot).columns("tasks_per_slot"))
    return rows


def draw_election(random: Random, requesters: int, percent: int) -> Election:
    """The paper has a chance p and no fund. Here the fund is that share of all the money asked for."""
    costs = {f"r{number}": random.randint(1000, 5000) for number in range(requesters)}
    fund = sum(costs.values()) * percent // 100
    names = list(costs)
    appeal = list(accumulate(random.randint(1, 10) for _ in names))
    ballots: Counter[Ballot] = Counter()
    for _ in range(VOTERS_PER_PROPOSAL * requesters):
        choices, left = [], fund
        for name in dict.fromkeys(random.choices(names, cum_weights=appeal, k=CHOICES_PER_VOTER)):
            if costs[name] <= left:
                choices.append(name)
                left -= costs[name]
        if choices:
            ballots[Ballot(tuple(choices))] += 1
    return Election(fund, tuple(Proposal(name, cost) for name, cost in costs.items()), ballots, "ordinal")


def _draw_tasks(random: Random, proposal: str) -> list[TimedTask]:
    """One to five tasks of one to four hours, starting between 08:00 and 18:00 on one day."""
    starts = [random.randint(8 * 60, 18 * 60) for _ in range(random.randint(1, 5))]
    return [
        TimedTask(f"{proposal}-t{number}", start, start + random.randint(60, 240))
        for number, start in enumerate(starts)
    ]
