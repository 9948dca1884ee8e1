from django.apps import AppConfig


class BaseConfig(AppConfig):
    name = "pbsense.base"
    verbose_name = "City and accounts"
