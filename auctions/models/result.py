from django.conf import settings
from django.db import models

from auctions.models.task import Task
from pbsense.base.models import AppendOnlyModel
from pbsense.base.money import Money
from voting.models import Round


class Lot(AppendOnlyModel):
    """A funded task, with its budget and its slot."""

    task = models.OneToOneField(Task, models.PROTECT, primary_key=True, related_name="lot")
    round = models.ForeignKey(Round, models.PROTECT, related_name="lots")
    budget = models.PositiveBigIntegerField()
    slot = models.PositiveIntegerField(help_text="From 1.")
    turn = models.PositiveIntegerField(help_text="Its place within the slot, from 1.")

    class Meta:
        ordering = ["slot", "turn"]
        constraints = [models.UniqueConstraint(fields=["round", "slot", "turn"], name="one_lot_per_turn")]

    def __str__(self) -> str:
        return str(self.task)

    @property
    def ceiling(self) -> Money:
        """The highest bid that can win."""
        most = self.budget // 2 if self.round.mechanism == "coverage" else self.budget
        return most if self.task.max_price is None else min(most, self.task.max_price)


class Pricing(AppendOnlyModel):
    """How a lot's auction ended."""

    lot = models.OneToOneField(Lot, models.PROTECT, primary_key=True, related_name="pricing")
    hired = models.PositiveIntegerField()
    spent = models.PositiveBigIntegerField()
    lowest_payment = models.PositiveBigIntegerField(null=True)
    highest_payment = models.PositiveBigIntegerField(null=True)
    losses = models.JSONField(help_text="Why each losing bid lost, by pseudonym.")

    def __str__(self) -> str:
        return f"Pricing of {self.lot}"

    @property
    def returned(self) -> Money:
        return self.lot.budget - self.spent


class Award(AppendOnlyModel):
    lot = models.ForeignKey(Lot, models.PROTECT, related_name="awards")
    executor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="awards")
    pseudonym = models.CharField(max_length=20, default="", help_text="The winning bid's. It outlives `executor`.")
    payment = models.PositiveBigIntegerField()
    reason = models.CharField(max_length=20, help_text="What set the payment.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["lot", "executor"], name="one_award_per_lot")]

    def __str__(self) -> str:
        return f"Award {self.pk}"
