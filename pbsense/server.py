"""The web server. Without Redis it also carries the Celery worker and the tick."""

import threading
import time
from typing import Any

from django.conf import settings
from django.db import connections
from gunicorn.app.base import BaseApplication

from pbsense.celery import app


class Server(BaseApplication):
    def __init__(self, bind: str, *, workers: int, threads: int, embed_celery: bool) -> None:
        self.options = {
            "bind": bind,
            "workers": workers,
            "threads": threads,
            "worker_class": "gthread",
            "preload_app": True,
            "graceful_timeout": 10,
            "loglevel": "warning",
            "control_socket_disable": True,
        }
        if embed_celery:
            self.options["post_worker_init"] = lambda worker: start_embedded_celery()
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        from pbsense.wsgi import application

        # A connection must not be shared with the processes that are forked next.
        connections.close_all()
        return application


def start_embedded_celery() -> None:
    """A real Celery worker in a thread of this process, and a thread that stands in for beat."""
    worker = app.WorkController(pool="solo", without_heartbeat=True, without_mingle=True, without_gossip=True)
    threading.Thread(target=worker.start, name="celery-worker", daemon=True).start()
    threading.Thread(target=_tick_forever, name="celery-tick", daemon=True).start()


def _tick_forever() -> None:
    from pbsense.tasks import tick

    while True:
        tick.apply_async(expires=settings.TICK_SECONDS * 2)
        time.sleep(settings.TICK_SECONDS)
