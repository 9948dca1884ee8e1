"""Equal Shares, rerun with shares one whole currency unit larger each time, until the fund would be overspent."""

from voting.rules.election import VOTE_TYPES, Election, Outcome, Rule
from voting.rules.shares.electorate import Electorate
from voting.rules.shares.explain import explain
from voting.rules.shares.top_up import top_up


def count(election: Election) -> Outcome:
    return explain(top_up(Electorate.of(election)))


RULE = Rule(
    name="equalshares/add1",
    count=count,
    vote_types=VOTE_TYPES,
    title="Equal Shares, topped up",
    description="Every voter gets an equal share of the fund, and a proposal is funded if its backers can pay for it "
    "together. The shares are then raised step by step for as long as the result still fits in the fund.",
)
