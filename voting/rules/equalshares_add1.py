"""Equal Shares, rerun with shares one whole currency unit larger each time, until the fund would be overspent."""

from fractions import Fraction

from voting.rules.election import VOTE_TYPES, Election, Outcome, Rule
from voting.rules.shares.electorate import Electorate
from voting.rules.shares.exact import equal_share, run
from voting.rules.shares.explain import explain


def count(election: Election) -> Outcome:
    electorate = Electorate.of(election)
    kept = run(electorate, equal_share(electorate))
    while len(kept.winners) < len(electorate.candidates):
        rerun = run(electorate, Fraction((kept.share // election.unit + 1) * election.unit))
        if rerun.spent > election.fund:
            break
        kept = rerun
    return explain(kept)


RULE = Rule(
    name="equalshares/add1",
    count=count,
    vote_types=VOTE_TYPES,
    title="Equal Shares, topped up",
    description="Every voter gets an equal share of the fund, and a proposal is funded if its backers can pay for it "
    "together. The shares are then raised step by step for as long as the result still fits in the fund.",
)
