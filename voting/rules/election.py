"""What goes into a counting rule and what comes out."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

Money = int
Score = int | Fraction
VoteType = Literal["approval", "choose-1", "ordinal", "cumulative", "scoring"]


@dataclass(frozen=True)
class Proposal:
    id: str
    cost: Money


class Ballot(NamedTuple):
    """Distinct proposal ids, best first when ranked. `points` is empty or has one entry per choice."""

    choices: tuple[str, ...]
    points: tuple[Score, ...] = ()


@dataclass(frozen=True)
class Election:
    fund: Money
    proposals: tuple[Proposal, ...]  # in tie order
    ballots: Mapping[Ballot, int]  # each distinct ballot, and how many cast it
    vote_type: VoteType
    threshold: Score = 0
    unit: Money = 100  # minor units in one whole unit of the currency


@dataclass(frozen=True)
class Step:
    """What a rule decided about one proposal."""

    proposal: str
    granted: Money
    left: Money  # of the fund, after this step
    funded: bool  # a proposal that costs nothing can be funded with nothing


@dataclass(frozen=True)
class Outcome:
    steps: tuple[Step, ...]  # one for every proposal; the funded ones come in the order chosen

    @property
    def funded(self) -> tuple[Step, ...]:
        return tuple(step for step in self.steps if step.funded)

    @property
    def spent(self) -> Money:
        return sum(step.granted for step in self.steps)
