from celery import shared_task
from django.core.cache import cache

from pbsense.base.background import on_every_tick
from voting.comparison import compare_rules, funds_awaiting_comparison

RESTART_AFTER_SECONDS = 600


@shared_task
def compare_fund(fund_id: int) -> None:
    if fund := funds_awaiting_comparison().filter(pk=fund_id).first():
        compare_rules(fund)


@on_every_tick
def start_comparisons() -> None:
    for fund_id in funds_awaiting_comparison().values_list("pk", flat=True):
        if cache.add(f"comparing:{fund_id}", True, RESTART_AFTER_SECONDS):
            compare_fund.delay(fund_id)
