from django.conf import settings
from django.db import models

from pbsense.base.models.append_only import AppendOnlyModel


class AuditEntry(AppendOnlyModel):
    """One link of a hash chain. All but `actor` is public, so `details` must hold no personal data."""

    chain = models.CharField(max_length=40)
    number = models.PositiveIntegerField()
    at = models.DateTimeField()
    action = models.CharField(max_length=60)
    details = models.JSONField(default=dict)
    digest = models.CharField(max_length=64)
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["chain", "number"]
        constraints = [models.UniqueConstraint(fields=["chain", "number"], name="one_entry_per_link")]
        verbose_name_plural = "audit entries"

    def __str__(self) -> str:
        return f"{self.number}. {self.action}"
