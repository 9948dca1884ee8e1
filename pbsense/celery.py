import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "pbsense.settings")

app = Celery("pbsense")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# Celery's current app is per thread; without this, a web thread would publish through an unconfigured one.
app.set_default()
