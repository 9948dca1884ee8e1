"""Handing work to Celery without depending on it being there."""

import logging
import time
from collections.abc import Callable

from celery import Task
from django.db import transaction

logger = logging.getLogger(__name__)

SHUN_BROKER_SECONDS = 15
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


class _Broker:
    """After a failure it is left alone for a while, so that a broker that hangs delays few pages."""

    shunned_until = 0.0

    def publish(self, task: Task, arguments: tuple[object, ...]) -> None:
        if time.monotonic() < self.shunned_until:
            return
        try:
            task.delay(*arguments)
        except Exception as error:
            # The change is committed. Whatever went wrong here, its page must not report a failure.
            self.shunned_until = time.monotonic() + SHUN_BROKER_SECONDS
            logger.warning("The broker is unreachable (%s); the tick will start %s", type(error).__name__, task.name)


_broker = _Broker()


def start_after_commit(task: Task, *arguments: object) -> None:
    transaction.on_commit(lambda: _broker.publish(task, arguments))
