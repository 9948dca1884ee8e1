from importlib import import_module

from django.apps import AppConfig
from django.contrib.admin.apps import AdminConfig


class ProjectConfig(AppConfig):
    """An app so that the project's commands, tasks and admin are found."""

    name = "pbsense"

    def ready(self) -> None:
        import_module("pbsense.celery")


class StaffAdminConfig(AdminConfig):
    default_site = "pbsense.admin_site.StaffSite"
