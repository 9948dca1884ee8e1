"""Measures by which the outcomes of different rules on the same ballots can be set side by side."""

from dataclasses import dataclass
from fractions import Fraction

from voting.rules.election import Election, Money, Outcome


@dataclass(frozen=True)
class Measures:
    spent: Money
    ballots: int
    got_nothing: int  # ballots with no funded choice, the empty ones included
    funded_choices: int  # over all ballots; a partly funded proposal counts

    @property
    def share_with_nothing(self) -> Fraction:
        return Fraction(self.got_nothing, self.ballots or 1)

    @property
    def mean_funded_choices(self) -> Fraction:
        return Fraction(self.funded_choices, self.ballots or 1)


def measure(election: Election, outcome: Outcome) -> Measures:
    funded = {step.proposal for step in outcome.funded}
    return Measures(
        spent=outcome.spent,
        ballots=election.turnout,
        got_nothing=sum(times for ballot, times in election.ballots.items() if funded.isdisjoint(ballot.choices)),
        funded_choices=sum(step.backers for step in outcome.funded),
    )
