from typing import Any

from django.conf import settings
from django.core.management import BaseCommand

from pbsense.base.errors import InputError
from pbsense.celery import app


class Command(BaseCommand):
    help = "Run the tick that starts due work."

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.REDIS_URL:
            raise InputError("beat needs REDIS_URL; without it, `pbsense serve` does this work itself")
        app.start(["beat", "--scheduler=celery.beat:Scheduler"])
