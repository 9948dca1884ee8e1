import os
from typing import Any

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "pbsense.settings")
# The commands have checked the settings. Django's own checks would load every page into each worker.
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")

app = Celery("pbsense")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# Celery's current app is per thread; without this, a web thread would publish through an unconfigured one.
app.set_default()


@signals.setup_logging.connect
def keep_our_logging(**arguments: Any) -> None:
    """With a receiver here, Celery leaves the handlers of `settings.LOGGING` alone."""
