from django.db import models

from voting.models.fund import District
from voting.models.round import Round


class Voter(models.Model):
    """A person on a round's roll. It records that they voted, and nothing leads from here to how."""

    class Channel(models.TextChoices):
        ONLINE = "online"
        PAPER = "paper"

    round = models.ForeignKey(Round, models.CASCADE, related_name="voters")
    roll_id = models.CharField("id on the roll", max_length=100)
    name = models.CharField(max_length=200, blank=True)
    address = models.CharField(max_length=400, blank=True)
    email = models.EmailField("e-mail", blank=True)
    district = models.ForeignKey(District, models.RESTRICT, null=True, blank=True)
    code_hash = models.CharField(max_length=64, null=True, unique=True, editable=False)  # noqa: DJ001
    channel = models.CharField("voted", max_length=6, choices=Channel, blank=True, editable=False)
    voted_on = models.DateField(null=True, editable=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "roll_id"], name="one_row_per_person")]

    def __str__(self) -> str:
        return self.roll_id
