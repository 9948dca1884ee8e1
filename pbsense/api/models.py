from django.conf import settings
from django.db import models


class Token(models.Model):
    """Lets a program act as an executor. Revoking it deletes it."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="api_tokens")
    name = models.CharField(max_length=60)
    digest = models.CharField(max_length=64, unique=True, help_text="The SHA-256 of the secret, which is not kept.")
    created_at = models.DateTimeField(auto_now_add=True)
    last_used_on = models.DateField(null=True, help_text="In UTC. A day is enough, and spares a write per request.")

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["user", "name"], name="token_name_for_user")]
        default_permissions = ()

    def __str__(self) -> str:
        return self.name
