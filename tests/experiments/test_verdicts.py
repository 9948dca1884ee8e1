from random import Random

import pytest

from pbsense.experiments import claims, funding
from pbsense.experiments.estimates import estimate, where
from pbsense.experiments.hiring import CONTENDERS, INFLATED, SLOTS, Sample


def test_an_interval_is_the_mean_give_or_take_two_standard_errors():
    assert estimate([1, 3] * 50) == pytest.approx((2, 1.803, 2.197), abs=0.001)


@pytest.mark.parametrize(
    ("larger", "verdict"),
    [([6, 7] * 5, "held"), ([3, 4] * 5, "failed"), ([5] * 10, "failed"), ([1, 10] * 5, "unclear")],
)
def test_an_order_holds_only_when_the_gap_is_clear(larger, verdict):
    assert claims.exceeds(larger, [5] * 10) == verdict


def test_verdicts_follow_the_samples(monkeypatch):
    monkeypatch.setattr(funding, "POINTS", [("synthetic", 5, 92)])
    slot = SLOTS[0]
    runs = {name: [Sample(1, 1, utility=0, spent=1)] * 10 for name in (*CONTENDERS, INFLATED)}
    runs["bulinc"] = [Sample(1, 1, utility=9, spent=slot.budget + 1)] * 10
    times = {50: {"greedy": [2] * 10, "bulinc": [1] * 10, "chen": [3] * 10, "jalaly": [3] * 10}}
    rows = claims.judge(funding.measure(1, 50, lambda: None), {slot: runs}, times)
    for claim, held in {
        "funded (coin): the mean is Np": 1,
        "funded (bulinc): the mean is Np": 0,  # 92% of the money never pays for all five, so the mean is under 4.6
        "utility: bulinc > chen": 1,
        "spent: greedy > bulinc": 0,
        "spent: every run is within budget": 0,
        "time: greedy < bulinc": 0,
        "time: bulinc < chen": 1,
    }.items():
        assert where(rows, claim=claim) == [{"claim": claim, "held": held, "failed": 1 - held, "unclear": 0}]


def test_simulated_voters_cast_only_ballots_that_a_live_round_would_accept():
    election = funding.draw_election(Random(1), 10, 20)
    costs = {proposal.id: proposal.cost for proposal in election.proposals}
    assert election.ballots
    for ballot in election.ballots:
        assert len(set(ballot.choices)) == len(ballot.choices)
        assert sum(costs[choice] for choice in ballot.choices) <= election.fund
