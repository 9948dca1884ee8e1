import os
import signal

import pytest
from celery import Celery

from auctions.models import Award, Lot, Pricing, SettlementRun
from pbsense.operations.heartbeat import last_tick
from tests.live.election import Election
from tests.live.holding import ROUND, TABLE, holding_table, wait_for_waiters, waiting_for
from tests.live.processes import wait_until
from voting.models import Ballot, OpenBallot, ProposalResult, Receipt, Tally

# For each stage: the table that it writes last, and one that it has written by then.
STAGES = {
    "seal": (Receipt, Ballot),
    "count": (ProposalResult, Tally),
    "schedule": (Lot, Lot),
    "price": (Award, Pricing),
}


@pytest.fixture
def closed(production):
    election = Election().fill()
    election.close_soon()
    return election


def send_settlement(redis, election):
    with Celery(broker=redis.url, set_as_current=False, fixups=[]) as sender:
        sender.send_task("auctions.tasks.settle_round", [election.round.pk])


def wait_until_all_is_acknowledged(redis):
    wait_until(lambda: not redis.client.exists("celery", "unacked"), "every message is acknowledged")


def test_a_worker_killed_in_each_stage_leaves_none_of_it_and_the_next_one_carries_on(production, closed):
    production.start("beat")
    for done, (written_last, written_first) in enumerate(STAGES.values()):
        with holding_table(production, written_last):
            worker = production.start("worker")
            wait_for_waiters(TABLE, 1)
            worker.kill()
            wait_for_waiters(TABLE, 0)
        assert closed.stages_done() == list(STAGES)[:done]
        assert not written_first.objects.exists()
        assert OpenBallot.objects.count() == (0 if done else 6)

    production.start("worker")
    closed.assert_counted_once_and_undisturbed(production)


def test_a_worker_whose_children_are_killed_carries_on_by_itself(production, closed):
    with holding_table(production, ProposalResult):
        worker = production.start_worker_and_beat()
        wait_for_waiters(TABLE, 1)
        for child in worker.children():
            os.kill(child, signal.SIGKILL)
    closed.assert_counted_once_and_undisturbed(production)


def test_two_workers_given_the_same_round_do_each_stage_once(production, redis, closed):
    with holding_table(production, Receipt):
        for number in range(2):
            production.start("worker", "--concurrency=1")
            send_settlement(redis, closed)
            wait_for_waiters(ROUND if number else TABLE, 1)
    wait_until_all_is_acknowledged(redis)
    assert SettlementRun.objects.get().error == ""
    closed.assert_counted_once_and_undisturbed(production)


def test_the_very_same_message_delivered_again_changes_nothing(production, redis, closed):
    send_settlement(redis, closed)
    [message] = redis.client.lrange("celery", 0, -1)
    redis.client.lpush("celery", message)
    production.start("worker")
    closed.wait_for("price")
    revision = closed.round.revision
    redis.client.lpush("celery", message)
    wait_until_all_is_acknowledged(redis)
    closed.round.refresh_from_db()
    assert closed.round.revision == revision
    closed.assert_counted_once_and_undisturbed(production)


def test_a_lost_message_only_delays_settlement(production, redis):
    election = Election().fill()
    assert election.staff_closer(production.serve())().status == 302
    assert b"settle_round" in redis.client.rpop("celery")
    production.start_worker_and_beat()
    election.assert_counted_once_and_undisturbed(production)


def test_ticks_during_a_long_stage_leave_the_other_workers_free(production, redis, closed):
    with holding_table(production, Receipt):
        production.start("worker")
        send_settlement(redis, closed)
        wait_for_waiters(TABLE, 1)
        production.start("beat")
        ticks = set()
        wait_until(lambda: ticks.add(last_tick()) or len(ticks) > 4, "several ticks have run")
        assert waiting_for(ROUND) == 0
    closed.assert_counted_once_and_undisturbed(production)
