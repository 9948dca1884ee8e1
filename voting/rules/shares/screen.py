"""Many runs of Equal Shares at once, one for each share, to find out quickly what each would spend.

A run here is either certain to be what `exact.run` would give, or is marked as doubtful.

Money is held in whole ticks, a tiny part of a minor unit, and every cap is rounded up. So a holding is never above its
true value, and all holdings together fall short by at most `slack`: a tick for each payment made. Paying cannot make
that total grow otherwise, since what one backer lacks the others pay in their place. A cap computed from these holdings
is thus never too low, and is too high by at most slack ÷ payers. Any decision within that margin is doubtful.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from voting.rules.shares.electorate import Candidate, Electorate, Integers

Flags = NDArray[np.bool_]

TICK_LIMIT = 2**61
FLOAT_MARGIN = 2.0**-48  # far above the error of the two conversions and the one division behind a rate


@dataclass(frozen=True)
class Screened:
    """One entry for each share."""

    overspent: Flags
    all_funded: Flags
    doubtful: Flags  # the other entries mean nothing
    spent: Integers


def screen(electorate: Electorate, shares: range) -> Screened:
    return _Lanes(electorate, shares).run()


class _Lanes:
    """Each lane is one run. A lane's leader is the candidate whose last known cap ÷ cost, its rate, is least."""

    def __init__(self, electorate: Electorate, shares: range) -> None:
        candidates, lanes = electorate.candidates, len(shares)
        self.electorate = electorate
        self.money = shares[-1] * electorate.ballots
        self.ticks = TICK_LIMIT // self.money
        self.slack = sum(candidate.backers for candidate in candidates)
        self.held = np.empty((len(electorate.sizes), lanes), dtype=np.int64)
        # Never above the true rate; infinite once a candidate is funded or out of reach.
        self.rates = np.tile([1 / candidate.backers for candidate in candidates], (lanes, 1))
        self.rates[
            :, [candidate.cost * electorate.ballots > self.money * candidate.backers for candidate in candidates]
        ] = np.inf
        self.spent = np.zeros(lanes, dtype=np.int64)
        self.funded = np.zeros(lanes, dtype=np.int64)
        self.doubtful = np.full(lanes, self.ticks == 0)
        if self.ticks:
            self.held[:] = np.array(shares, dtype=np.int64) * self.ticks
        self.leaders = np.zeros(lanes, dtype=np.int64)
        self.leading_rates = np.zeros(lanes)
        self._find_leaders(np.arange(lanes))

    def run(self) -> Screened:
        # Serving the lane that is furthest behind keeps the lanes together, so that most visits serve many.
        while self.leading_rates[behind := self.leading_rates.argmin()] < np.inf:
            index = int(self.leaders[behind])
            lanes = np.flatnonzero((self.leaders == index) & (self.leading_rates < np.inf))
            self._visit(index, lanes)
            self._find_leaders(lanes)
        all_funded = self.funded == len(self.electorate.candidates)
        return Screened(self.spent > self.electorate.election.fund, all_funded, self.doubtful, self.spent)

    def _find_leaders(self, lanes: Integers) -> None:
        leaders = self.rates[lanes].argmin(axis=1)
        self.leaders[lanes] = leaders
        self.leading_rates[lanes] = np.where(self.doubtful[lanes], np.inf, self.rates[lanes, leaders])

    def _visit(self, index: int, lanes: Integers) -> None:
        candidate = self.electorate.candidates[index]
        cost = candidate.cost * self.ticks
        held = self.held[candidate.groups[:, None], lanes]
        total = candidate.sizes @ held
        covered = total >= cost
        if not covered.all():
            self.rates[lanes[~covered], index] = np.inf
            self.doubtful[lanes[~covered & (total + self.slack >= cost)]] = True
            lanes, held = lanes[covered], held[:, covered]
            if not len(lanes):
                return

        cap, payers, drained_paid = _cap(candidate, cost, held)
        margin = self.slack // payers + 2
        # Where the payers split the whole cost evenly the rate is exactly 1 ÷ payers, and ties are exact too.
        # This needs a holding of 0 here to be truly 0, which the check before charging sees to.
        even = drained_paid == 0
        lowest = np.where(even, 1 / payers, (cap - margin) / cost * (1 - FLOAT_MARGIN))
        highest = np.where(even, 1 / payers, cap / cost * (1 + FLOAT_MARGIN))

        self.rates[lanes, index] = highest
        wins = self.rates[lanes].argmin(axis=1) == index
        self.rates[lanes, index] = np.where(wins, np.inf, lowest)
        if not wins.all():
            waiting = lanes[~wins]
            self.doubtful[waiting[self.rates[waiting].argmin(axis=1) == index]] = True
            lanes, held, cap, margin = lanes[wins], held[:, wins], cap[wins], margin[wins]
            if not len(lanes):
                return

        after = held - cap
        barely_drained = (after <= 0) & (after >= -(margin + self.slack))
        self.doubtful[lanes[barely_drained.any(axis=0)]] = True
        self.held[candidate.groups[:, None], lanes] = np.maximum(after, 0)
        self.spent[lanes] += candidate.cost
        self.funded[lanes] += 1


def _cap(candidate: Candidate, cost: int, held: Integers) -> tuple[Integers, Integers, Integers]:
    """In each lane: the cap rounded up, how many backers pay it, and what the others pay in all."""
    lanes = held.shape[1]
    payers = np.full(lanes, candidate.backers)
    drained_paid = np.zeros(lanes, dtype=np.int64)
    while True:
        cap = -((drained_paid - cost) // payers)
        drained = held < cap
        still_paying = candidate.backers - candidate.sizes @ drained
        if (still_paying == payers).all():
            return cap, payers, drained_paid
        payers, drained_paid = still_paying, candidate.sizes @ (held * drained)
