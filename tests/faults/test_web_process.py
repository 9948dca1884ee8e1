import os
import signal

from tests.live.election import Election
from tests.live.holding import ROW, TABLE, holding_rows, holding_table, wait_for_waiters
from tests.live.processes import wait_until
from tests.live.visitors import NO_ANSWER
from voting.models import OpenBallot


def settle_and_check(election, installation):
    election.close_soon()
    assert installation.run("settle", election.round.slug).returncode == 0
    election.assert_counted_once_and_undisturbed(installation)


def test_a_server_killed_in_the_middle_of_casts_stores_no_half_and_another_takes_over(production, meanwhile):
    doomed, spare, election = production.serve("--workers=1", "--threads=8"), production.serve(), Election(8)
    voters = [election.come_in(doomed, number) for number in range(8)]
    assert all(voter.vote().receipt for voter in voters[:4])
    assert election.bidder(doomed, 0).bid()

    # Each has been marked as having voted, and is about to store the ballot. Two are recasting.
    with holding_table(production, OpenBallot):
        casts = [meanwhile(voter.vote, variant=1) for voter in voters[2:]]
        wait_for_waiters(TABLE, 6)
        doomed.kill()
        assert [cast.result().status for cast in casts] == [NO_ANSWER] * 6

    for voter in voters[3:6]:
        voter.web = spare
        assert voter.vote(variant=1).receipt
    assert len(election.ballots) == 6
    settle_and_check(election, production)


def test_voters_who_resend_through_repeated_kills_are_each_counted_once(production, meanwhile):
    web, election = production.serve("--workers=2"), Election(40)
    voters = [election.come_in(web, number) for number in range(40)]

    def insist(group):
        return [wait_until(lambda voter=voter: voter.vote().receipt, "the ballot is confirmed") for voter in group]

    for wave in (voters[:20], voters[20:]):
        children, confirmed = wait_until(web.children, "a web process runs"), len(election.ballots)
        with holding_rows(production, [election.voter(wave[-1].number)]):
            streams = [meanwhile(insist, wave[start::4]) for start in range(4)]
            wait_until(lambda before=confirmed: len(election.ballots) > before, "casts are under way")
            for child in children:
                os.kill(child, signal.SIGKILL)
        assert all(stream.result() for stream in streams)
    assert len(election.ballots) == 40
    settle_and_check(election, production)


def test_a_ballot_sent_again_after_a_time_out_is_one_ballot_and_holds_up_nobody_else(production, meanwhile):
    web, election = production.serve("--workers=1"), Election()
    impatient, other = election.come_in(web, 0), election.come_in(web, 1)
    with holding_rows(production, [election.voter(0)]):
        assert impatient.vote(seconds=0.3).status == NO_ANSWER
        wait_for_waiters(ROW, 1)
        resent = meanwhile(impatient.vote)
        wait_for_waiters(ROW, 2)
        assert other.vote().receipt
    assert resent.result().receipt
    assert len(election.ballots) == 2
    settle_and_check(election, production)
