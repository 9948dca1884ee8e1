import signal

from pbsense.operations.heartbeat import last_tick
from tests.live.election import Election
from tests.live.holding import TABLE, holding_table, wait_for_waiters
from tests.live.processes import wait_until
from tests.live.visitors import Visitor
from voting.models import ProposalResult


def test_voting_bidding_and_closing_go_on_without_redis_and_settlement_catches_up(production, redis):
    production.start_worker_and_beat()
    web, election = production.serve(), Election()
    wait_until(last_tick, "the worker has run a tick")
    redis.process.kill()

    assert Visitor(web).get("/readyz").status == 200
    assert all(election.come_in(web, number).vote().receipt for number in range(6))
    assert all(election.bidder(web, number).bid() for number in range(4))
    assert election.staff_closer(web)().status == 302
    assert election.stages_done() == []

    redis.start()
    election.assert_counted_once_and_undisturbed(production)


def test_a_worker_that_is_fully_busy_when_redis_goes_away_takes_work_again_afterwards(production, redis):
    first, second = Election().fill(), Election().fill()
    first.close_soon()
    with holding_table(production, ProposalResult):
        production.start("beat")
        worker = production.start("worker", "--concurrency=1")
        wait_for_waiters(TABLE, 1)
        redis.process.kill()
    worker.wait_until(lambda: "Couldn't ack" in worker.log.read_text(), "the worker has missed Redis")
    redis.start()
    second.close_soon()
    second.assert_counted_once_and_undisturbed(production)
    first.assert_counted_once_and_undisturbed(production)


def test_a_redis_that_hangs_does_not_fail_the_close(production, redis):
    web, election = production.serve(), Election().fill()
    redis.process.signal_all(signal.SIGSTOP)
    assert election.come_in(web, 0).vote(variant=1).receipt
    assert election.staff_closer(web)().status == 302
    assert "The broker is unreachable" in production.logs()
    redis.process.signal_all(signal.SIGCONT)
    production.start_worker_and_beat()
    election.assert_counted_once_and_undisturbed(production)


def test_redis_emptied_before_the_close_and_during_the_count_loses_nothing(production, redis):
    production.start_worker_and_beat()
    election = Election().fill()
    wait_until(last_tick, "the worker has run a tick")
    redis.client.flushall()
    with holding_table(production, ProposalResult):
        election.close_soon()
        wait_for_waiters(TABLE, 1)
        redis.client.flushall()
    election.assert_counted_once_and_undisturbed(production)
