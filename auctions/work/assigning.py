from collections.abc import Collection
from datetime import timedelta

from django.db import connection

from auctions.models import Assignment, Award, State
from pbsense.base.bulk import insert_rows
from voting.models import Round


def assign_winners(round: Round, lot_ids: Collection[int]) -> None:
    """Part of pricing. The winners are only marked for e-mail here; writing to them comes after the commit."""
    grace, adapt = timedelta(hours=round.grace_hours), connection.ops.adapt_datetimefield_value
    awards = Award.objects.filter(lot__in=lot_ids).values_list("pk", "lot__task__finish")
    rows = [(pk, round.pk, State.ASSIGNED.value, str(adapt(finish + grace)), True) for pk, finish in awards]
    insert_rows(Assignment, ("award_id", "round_id", "state", "due_at", "has_news"), rows)
