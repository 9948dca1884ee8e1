"""Handing work to Celery without depending on it being there."""

import logging
from collections.abc import Callable

from celery import Task
from django.db import transaction
from kombu.exceptions import OperationalError

logger = logging.getLogger(__name__)

CATCH_UP_JOBS: list[Callable[[], None]] = []


def on_every_tick(job: Callable[[], None]) -> Callable[[], None]:
    """Register a quick job, in an app's `tasks` module, that looks for due work and starts it."""
    CATCH_UP_JOBS.append(job)
    return job


def run_catch_up_job(job: Callable[[], None]) -> None:
    try:
        job()
    except Exception:
        logger.exception("%s failed; the next tick tries again", job.__name__)


def start_after_commit(task: Task, *arguments: object) -> None:
    def publish() -> None:
        try:
            task.delay(*arguments)
        except OperationalError:
            logger.warning("The broker is unreachable; the tick will start %s", task.name)

    transaction.on_commit(publish)
