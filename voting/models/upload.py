from datetime import timedelta
from uuid import uuid4

from django.conf import settings
from django.db import models
from django.utils import timezone

from voting.models.round import Round

STUCK_AFTER = timedelta(minutes=5)


class Upload(models.Model):
    """A spreadsheet on its way in: checked, previewed, then confirmed. It is removed soon after its last use."""

    class State(models.TextChoices):
        CHECKING = "checking"
        ASKING = "asking"
        CHECKED = "checked"
        APPLYING = "applying"
        DONE = "done"
        FAILED = "failed"

    id = models.UUIDField(primary_key=True, default=uuid4)
    round = models.ForeignKey(Round, models.CASCADE, related_name="uploads")
    kind = models.CharField(max_length=12)
    sender = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    file_name = models.CharField(max_length=255)
    choices = models.JSONField(default=dict, help_text="What the sender chose in the forms.")
    answers = models.JSONField(default=dict, help_text="To the reader's questions.")
    state = models.CharField(max_length=8, choices=State, default=State.CHECKING)
    report = models.JSONField(default=dict)
    rows = models.PositiveIntegerField(default=0)
    rows_done = models.PositiveIntegerField(default=0)
    touched_at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.file_name

    @property
    def is_running(self) -> bool:
        return self.state in (self.State.CHECKING, self.State.APPLYING)

    @property
    def is_stuck(self) -> bool:
        return self.is_running and timezone.now() - self.touched_at > STUCK_AFTER


class UploadedBytes(models.Model):
    """Encrypted, and apart from its upload so that noting progress does not rewrite it."""

    upload = models.OneToOneField(Upload, models.CASCADE, primary_key=True, related_name="+")
    sealed = models.BinaryField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return "An uploaded file"
