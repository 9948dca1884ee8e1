from typing import Any

from django.core.cache import caches
from django.core.validators import RegexValidator
from django.db import models

CACHE_SECONDS = 10


class City(models.Model):
    """The installation's name and look. There is one."""

    name = models.CharField(max_length=80, default="PBSense")
    logo = models.ImageField(upload_to="pictures/", blank=True)
    accent = models.CharField(
        "accent colour",
        max_length=7,
        default="#14607a",
        validators=[RegexValidator(r"\A#[0-9a-fA-F]{6}\Z", "Write the colour like #14607a.")],
        help_text="Made darker or lighter where text would otherwise be hard to read.",
    )

    class Meta:
        verbose_name_plural = "city"

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.pk = 1
        super().save(*args, **kwargs)
        caches["process"].delete("city")

    @classmethod
    def current(cls) -> "City":
        city = caches["process"].get("city")
        if city is None:
            city = cls.objects.first() or cls()
            caches["process"].set("city", city, CACHE_SECONDS)
        return city
