"""One run of Equal Shares in exact arithmetic.

Holdings are Python integers over one common denominator, which is many times faster than a Fraction each.
"""

from dataclasses import dataclass
from fractions import Fraction
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from voting.rules.election import Money
from voting.rules.shares.electorate import Candidate, Electorate, Integers


class Offer(NamedTuple):
    """How a candidate's backers would cover its cost at one moment."""

    cap: Fraction
    drained: NDArray[np.bool_]  # which of its groups hold less than the cap, and so pay all they have


class Purse:
    """What one ballot of each group holds."""

    def __init__(self, groups: int, share: Fraction) -> None:
        self.denominator = share.denominator
        # A holding keeps the denominator of its last payment; `_scales` brings it to the present one when it is read.
        self._written = np.full(groups, share.numerator, dtype=object)
        self._written_at = np.zeros(groups, dtype=np.intp)
        self._scales = np.ones(1, dtype=object)

    def numerators(self, groups: Integers) -> NDArray[np.object_]:
        return self._written[groups] * self._scales[self._written_at[groups]]

    def held_by(self, candidate: Candidate) -> Fraction:
        return Fraction(self.numerators(candidate.groups).dot(candidate.sizes), self.denominator)

    def offer(self, candidate: Candidate) -> Offer | None:
        """None if its backers cannot cover it."""
        held = self.numerators(candidate.groups)
        owed, payers = candidate.cost * self.denominator, candidate.backers
        able = np.arange(len(held))
        while payers:
            short = held[able] < -(-owed // payers)
            if not short.any():
                drained = np.ones(len(held), dtype=bool)
                drained[able] = False
                return Offer(Fraction(owed, payers * self.denominator), drained)
            dropped, able = able[short], able[~short]
            owed -= held[dropped].dot(candidate.sizes[dropped])
            payers -= int(candidate.sizes[dropped].sum())
        return None

    def charge(self, candidate: Candidate, offer: Offer) -> None:
        cap = offer.cap * self.denominator
        self.denominator *= cap.denominator
        self._scales = np.append(self._scales * cap.denominator, 1)
        payers = candidate.groups[~offer.drained]
        self._written[payers] = self.numerators(payers) - cap.numerator
        self._written_at[payers] = len(self._scales) - 1
        self._written[candidate.groups[offer.drained]] = 0


class Visit(NamedTuple):
    """One look at a candidate."""

    candidate: int
    offer: Offer | None
    funded: bool


@dataclass(frozen=True)
class Run:
    electorate: Electorate
    share: Fraction
    visits: tuple[Visit, ...]

    @property
    def winners(self) -> list[Candidate]:
        return [self.electorate.candidates[visit.candidate] for visit in self.visits if visit.funded]

    @property
    def spent(self) -> Money:
        return sum(winner.cost for winner in self.winners)


def run(electorate: Electorate, share: Fraction) -> Run:
    """Cap ÷ cost never falls as money is spent, so a candidate is looked at only when its last figure leads."""
    purse = Purse(len(electorate.sizes), share)
    queue = sorted((Fraction(1, each.backers), index) for index, each in enumerate(electorate.candidates))
    visits = []
    while queue:
        _, index = heappop(queue)
        candidate = electorate.candidates[index]
        offer = purse.offer(candidate)
        funded = False
        if offer is not None:
            entry = (offer.cap / candidate.cost, index)
            funded = not queue or entry < queue[0]
            if funded:
                purse.charge(candidate, offer)
            else:
                heappush(queue, entry)
        visits.append(Visit(index, offer, funded))
    return Run(electorate, share, tuple(visits))


def equal_share(electorate: Electorate) -> Fraction:
    return Fraction(electorate.election.fund, electorate.ballots or 1)
