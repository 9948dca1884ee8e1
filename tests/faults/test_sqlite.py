import pytest

from tests.factories import at_once
from tests.live.election import Election


@pytest.mark.parametrize("options", [(), ("--workers=2", "--threads=25")], ids=["as it comes", "fifty threads"])
def test_fifty_voters_at_once_never_find_the_database_locked(trial, options):
    web, election = trial.serve(*options), Election(50)
    bidders = [election.bidder(web, number) for number in range(4)]
    voting = [lambda number=number: election.come_in(web, number).vote().status for number in range(50)]
    assert at_once([*voting, *(bidder.bid for bidder in bidders)]) == [200] * 50 + [True] * 4
    assert len(election.ballots) == 50
    election.close_soon()
    election.assert_counted_once_and_undisturbed(trial)
    assert "locked" not in trial.logs()
