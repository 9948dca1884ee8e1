"""An election as Equal Shares sees it: groups of ballots that list the same proposals."""

from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from voting.rules.election import Election, Money, Proposal
from voting.rules.support import Support, by_votes

Integers = NDArray[np.int64]


@dataclass(frozen=True)
class Candidate:
    """A proposal with backers and a cost."""

    proposal: Proposal
    backers: int
    groups: Integers  # the groups that list it
    sizes: Integers  # ballots in each of those

    @property
    def cost(self) -> Money:
        return self.proposal.cost


@dataclass(frozen=True)
class Electorate:
    election: Election
    support: Support
    candidates: tuple[Candidate, ...]  # the earlier one wins a tie
    sizes: Integers  # ballots in each group
    ballots: int

    @classmethod
    def of(cls, election: Election) -> "Electorate":
        support = by_votes(election)
        ranking = sorted(election.proposals, key=lambda each: (-support.backers[each.id], each.cost))
        number = {proposal.id: index for index, proposal in enumerate(ranking)}
        merged: dict[tuple[str, ...], int] = {}
        for ballot, times in election.ballots.items():
            if times:
                key = tuple(sorted(ballot.choices))
                merged[key] = merged.get(key, 0) + times

        sizes = np.fromiter(merged.values(), np.int64, len(merged))
        lengths = np.fromiter(map(len, merged), np.int64, len(merged))
        listed = np.fromiter(map(number.__getitem__, chain.from_iterable(merged)), np.min_scalar_type(len(ranking)))
        groups = np.repeat(np.arange(len(merged)), lengths)[np.argsort(listed, kind="stable")]
        ends = np.cumsum(np.bincount(listed, minlength=len(ranking)))
        candidates = tuple(
            Candidate(proposal, support.backers[proposal.id], its_groups, sizes[its_groups])
            for proposal, its_groups in zip(ranking, np.split(groups, ends), strict=False)
            if proposal.cost and len(its_groups)
        )
        return cls(election, support, candidates, sizes, election.turnout)
