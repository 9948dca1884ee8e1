"""The Method of Equal Shares with cost utilities. A listed proposal counts as approved."""

from voting.rules.election import VOTE_TYPES, Election, Outcome, Rule
from voting.rules.shares.electorate import Electorate
from voting.rules.shares.exact import equal_share, run
from voting.rules.shares.explain import explain


def count(election: Election) -> Outcome:
    electorate = Electorate.of(election)
    return explain(run(electorate, equal_share(electorate)))


RULE = Rule(
    name="equalshares",
    count=count,
    vote_types=VOTE_TYPES,
    title="Equal Shares",
    description="Every voter gets an equal share of the fund, which can only go to proposals on their ballot. "
    "A proposal is funded if its backers can pay for it together; much of the fund may stay unspent.",
)
