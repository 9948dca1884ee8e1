from typing import Any, NoReturn

from django.db import models

from pbsense.base.errors import Refused

NEVER_CHANGED = "A stored record of this kind is never changed or removed."


class AppendOnlyQuerySet(models.QuerySet):
    def update(self, **values: Any) -> NoReturn:
        raise Refused(NEVER_CHANGED)

    def delete(self) -> NoReturn:
        raise Refused(NEVER_CHANGED)


class AppendOnlyModel(models.Model):
    objects = AppendOnlyQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise Refused(NEVER_CHANGED)
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise Refused(NEVER_CHANGED)
