from typing import Any

from django.conf import settings
from django.core.management import CommandParser
from django.db import connections

from pbsense.base.errors import InputError
from pbsense.celery import app
from pbsense.management.base import DatabaseCommand


class Command(DatabaseCommand):
    help = "Run a Celery worker, which settles rounds and sends mail."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--concurrency", type=int, default=2)

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.REDIS_URL:
            raise InputError("a worker needs REDIS_URL; without it, `pbsense serve` does this work itself")
        connections.close_all()
        app.worker_main(["worker", f"--concurrency={options['concurrency']}", "--without-mingle", "--without-gossip"])
