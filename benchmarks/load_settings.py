"""The product's settings with the baseline's view added. Only the benchmark's own servers use them."""

import os

from django.apps import AppConfig
from django.conf import settings

from pbsense.settings import *  # noqa: F403
from pbsense.settings import INSTALLED_APPS


class WithoutMiddleware(AppConfig):
    """It comes last, because django-allauth first checks that its middleware is there."""

    name = __name__

    def ready(self) -> None:
        settings.MIDDLEWARE = []


ROOT_URLCONF = "benchmarks.load_baseline"
if os.environ.get("WITHOUT_MIDDLEWARE"):
    INSTALLED_APPS = [*INSTALLED_APPS, "benchmarks.load_settings.WithoutMiddleware"]
