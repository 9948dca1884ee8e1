from django.db import models

from voting.models import Round


class SettlementRun(models.Model):
    """The latest attempt at a stage, for people to watch. What is done is read from the round, never from here."""

    round = models.OneToOneField(Round, models.CASCADE, primary_key=True, related_name="settlement_run")
    stage = models.CharField(max_length=20)
    started_at = models.DateTimeField()
    error = models.TextField(blank=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Settlement of {self.round}"
