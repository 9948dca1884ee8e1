"""What becomes of an award. Change these through the functions in `auctions.work`."""

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from auctions.models.result import Award
from auctions.models.task import Task
from voting.models import Round


class State(models.TextChoices):
    ASSIGNED = "assigned", _("To do")
    DELIVERED = "delivered", pgettext_lazy("state of a task", "Waiting for review")
    REJECTED = "rejected", _("Rejected, open to appeal")
    APPEALED = "appealed", _("Under appeal")
    ACCEPTED = "accepted", _("Accepted")
    BATCHED = "batched", _("Payment on its way")
    PAID = "paid", pgettext_lazy("state of a task", "Paid")
    UNAPPEALED = "unappealed", _("Rejected")
    DISMISSED = "dismissed", _("Rejected on appeal")
    WITHDRAWN = "withdrawn", pgettext_lazy("state of a task", "Withdrawn")
    NO_SHOW = "no_show", _("Not delivered")


OPEN_STATES = (State.ASSIGNED, State.DELIVERED, State.REJECTED, State.APPEALED)
OWED_STATES = (State.ACCEPTED, State.BATCHED)
ACCEPTED_STATES = (*OWED_STATES, State.PAID)
REJECTED_STATES = (State.UNAPPEALED, State.DISMISSED)
UNPAID_STATES = (*REJECTED_STATES, State.WITHDRAWN, State.NO_SHOW)
AFTER_DEADLINE = {State.ASSIGNED: State.NO_SHOW, State.DELIVERED: State.ACCEPTED, State.REJECTED: State.UNAPPEALED}


class Assignment(models.Model):
    """Where an award stands. It has the award's id."""

    award = models.OneToOneField(Award, models.PROTECT, primary_key=True, related_name="assignment")
    round = models.ForeignKey(Round, models.PROTECT, related_name="assignments", db_index=False)
    state = models.CharField(max_length=12, choices=State)
    due_at = models.DateTimeField(null=True, db_index=True, help_text="When this state ends by itself.")
    decided_at = models.DateTimeField(null=True, help_text="When it became final whether the award is paid.")
    has_news = models.BooleanField(help_text="The executor has yet to be e-mailed about this state.")

    class Meta:
        indexes = [
            models.Index(fields=["round", "state"], name="assignments_by_state"),
            models.Index(fields=["award"], condition=models.Q(has_news=True), name="assignments_with_news"),
        ]
        default_permissions = ()
        permissions = [("review_work", "Can see deliveries, decide appeals and review where there is no requester")]

    def __str__(self) -> str:
        return f"Award {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("work", args=[self.pk])

    @property
    def task(self) -> Task:
        return self.award.lot.task

    @property
    def current_state(self) -> State:
        """By the clock, even if the tick has not caught up."""
        state = State(self.state)
        return AFTER_DEADLINE[state] if self.due_at and self.due_at <= timezone.now() else state


class Delivery(models.Model):
    assignment = models.OneToOneField(Assignment, models.PROTECT, primary_key=True, related_name="delivery")
    delivered_at = models.DateTimeField()
    fingerprint = models.CharField(max_length=64, help_text="Of its contents, to know a repeat.")
    note = models.TextField(blank=True)
    latitude = models.FloatField(null=True)
    longitude = models.FloatField(null=True)
    rejection = models.TextField(blank=True, help_text="The reviewer's reason.")
    appeal = models.TextField(blank=True, help_text="The executor's answer to it.")
    ruling = models.TextField(blank=True, help_text="The staff's reason for their decision on the appeal.")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Delivery {self.pk}"


class Reading(models.Model):
    delivery = models.ForeignKey(Delivery, models.CASCADE, related_name="readings")
    taken_at = models.DateTimeField()
    spot = models.CharField(max_length=80, blank=True)
    values = models.JSONField(help_text="Text for each of the task's reading fields, in order; empty where left out.")

    class Meta:
        ordering = ["taken_at", "pk"]
        default_permissions = ()

    def __str__(self) -> str:
        return f"Reading {self.pk}"


class Attachment(models.Model):
    """A photo or data file. It is the executor's alone until they deliver."""

    class Kind(models.TextChoices):
        PHOTO = "photo"
        DATA = "data"

    assignment = models.ForeignKey(Assignment, models.PROTECT, related_name="attachments")
    kind = models.CharField(max_length=5, choices=Kind)
    path = models.CharField(max_length=100, help_text="In the default storage.")
    extension = models.CharField(max_length=10)
    size = models.PositiveIntegerField()
    digest = models.CharField(max_length=64, help_text="Of the file as it was uploaded.")

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["assignment", "kind", "digest"], name="a_file_is_attached_once")]
        default_permissions = ()

    def __str__(self) -> str:
        """The name it is downloaded under. The uploader's own name for it might identify them."""
        return f"{self.kind}-{self.pk}.{self.extension}"

    def get_absolute_url(self) -> str:
        return reverse("attachment", args=[self.pk])


class DraftDelivery(models.Model):
    """The delivery form exactly as typed."""

    assignment = models.OneToOneField(Assignment, models.CASCADE, primary_key=True, related_name="draft")
    typed = models.JSONField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Draft delivery {self.pk}"


class EarlierRecord(models.Model):
    """An executor's totals from rounds whose awards no longer name them."""

    executor = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, primary_key=True, related_name="+")
    accepted = models.PositiveIntegerField(default=0)
    rejected = models.PositiveIntegerField(default=0)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.accepted} accepted, {self.rejected} rejected"


class CalendarFeed(models.Model):
    executor = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, primary_key=True, related_name="+")
    secret = models.CharField(max_length=64, unique=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return "A private calendar"

    def get_absolute_url(self) -> str:
        return reverse("calendar_feed", args=[self.secret])
