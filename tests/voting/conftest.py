from types import SimpleNamespace

import pytest

from tests.factories import VoterClient, make_fund, make_proposal, make_voter, open_voting


@pytest.fixture
def vote_with(db):
    """An open vote on a fund of 100, with proposals a to d that cost 60, 40, 30 and 10, and one voter."""

    def build(**settings):
        fund = make_fund(**settings)
        costs = {"Aspens": 60_00, "Benches": 40_00, "Crossing": 30_00, "Drains": 10_00}
        a, b, c, d = (make_proposal(fund, cost, title=title) for title, cost in costs.items())
        other_fund = make_fund(fund.round, district="North", name="North")
        foreign = make_proposal(other_fund)
        open_voting(fund.round)
        voter = make_voter(fund.round)
        client = VoterClient(voter, fund)
        return SimpleNamespace(
            round=fund.round, fund=fund, a=a, b=b, c=c, d=d, foreign=foreign, voter=voter, client=client
        )

    return build


@pytest.fixture
def v(vote_with):
    return vote_with()
