from celery import shared_task

from auctions.settlement import rounds_due, settle
from pbsense.base.background import on_every_tick


@shared_task
def settle_round(round_id: int) -> None:
    """Budget distribution, slot scheduling and pricing. Safe to run twice, or twice at once."""
    settle(round_id)


@on_every_tick
def start_due_settlements() -> None:
    for round_id in rounds_due():
        settle_round.delay(round_id)
