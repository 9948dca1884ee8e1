from celery import shared_task
from django.core.cache import cache

from pbsense.base.background import on_every_tick
from pbsense.checking.publishing import publish_bundle, rounds_awaiting_bundle

RESTART_AFTER_SECONDS = 600


@shared_task
def publish_round(round_id: int) -> None:
    if round := rounds_awaiting_bundle().filter(pk=round_id).first():
        publish_bundle(round)


@on_every_tick
def start_publishing() -> None:
    for round_id in rounds_awaiting_bundle().values_list("pk", flat=True):
        if cache.add(f"publishing:{round_id}", True, RESTART_AFTER_SECONDS):
            publish_round.delay(round_id)
