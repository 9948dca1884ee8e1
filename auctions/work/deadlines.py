"""Storing what the clock has already decided: no-shows, acceptance by silence, and rejections left unappealed."""

from django.db import transaction
from django.utils import timezone

from auctions.models import Assignment
from auctions.models.work import AFTER_DEADLINE
from auctions.work.transitions import move
from voting.models import Round


def rounds_with_passed_deadlines() -> list[int]:
    return list(Assignment.objects.filter(due_at__lte=timezone.now()).values_list("round", flat=True).distinct())


@transaction.atomic
def apply_deadlines(round_id: int) -> Round:
    """Returns the round, which stays locked for a caller that has its own transaction."""
    round = Round.locked(round_id)
    passed = round.assignments.filter(due_at__lte=timezone.now())
    for before, after in AFTER_DEADLINE.items():
        if award_ids := list(passed.filter(state=before).values_list("pk", flat=True)):
            move(round, award_ids, after, at=None)
    return round
