"""The best set by a table over every amount of money. Its work depends on the costs alone, not on the ballots."""

from collections.abc import Mapping, Sequence
from math import gcd

import numpy as np

from voting.rules.election import Money, Proposal

MAX_AMOUNTS = 25_000_000
MAX_CELLS = 3_000_000_000  # one bit each


def _step_and_amounts(proposals: Sequence[Proposal], fund: Money) -> tuple[Money, int]:
    step = gcd(*(proposal.cost for proposal in proposals)) or 1
    return step, min(fund, sum(proposal.cost for proposal in proposals)) // step + 1


def table_fits(proposals: Sequence[Proposal], fund: Money) -> bool:
    _, amounts = _step_and_amounts(proposals, fund)
    return amounts <= MAX_AMOUNTS and amounts * len(proposals) <= MAX_CELLS


def best_set_by_table(proposals: Sequence[Proposal], fund: Money, backers: Mapping[str, int]) -> set[str]:
    """`proposals` are in tie order, and each is backed and within the fund."""
    step, amounts = _step_and_amounts(proposals, fund)
    best = np.zeros(amounts, np.int64)  # the most that the later proposals gain from each amount
    worth_taking = []
    for proposal in reversed(proposals):
        cost = proposal.cost // step
        with_it = best[: amounts - cost] + cost * backers[proposal.id]
        worth_taking.append(np.packbits(with_it >= best[cost:], bitorder="little"))
        np.maximum(best[cost:], with_it, out=best[cost:])

    chosen, left = set(), amounts - 1
    for proposal, bits in zip(proposals, reversed(worth_taking), strict=True):
        after = left - proposal.cost // step
        if after >= 0 and int(bits[after // 8]) >> after % 8 & 1:
            chosen.add(proposal.id)
            left = after
    return chosen
