import os
from typing import Any

from django.conf import settings
from django.core.management import CommandParser

from pbsense.management.base import DatabaseCommand
from pbsense.server import Server


class Command(DatabaseCommand):
    help = "Run the web server. Without REDIS_URL, it also runs the worker and the tick."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--bind", default="127.0.0.1:8000")
        parser.add_argument("--workers", type=int, default=os.cpu_count() if settings.REDIS_URL else 1)
        parser.add_argument("--threads", type=int, default=4)

    def handle(self, *args: Any, **options: Any) -> None:
        embed = not settings.REDIS_URL
        Server(options["bind"], workers=options["workers"], threads=options["threads"], embed_celery=embed).run()
