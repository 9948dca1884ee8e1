from django.db import models
from django.utils import timezone


class OutgoingMail(models.Model):
    """A message that waits for the mail server. Encrypted, since it may hold a sign-in link; removed once sent."""

    sealed = models.BinaryField()
    attempts = models.PositiveIntegerField(default=0)
    due_at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return f"Mail {self.pk}"
