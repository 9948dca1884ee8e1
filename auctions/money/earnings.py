from collections.abc import Iterable
from dataclasses import dataclass

from auctions.models import Assignment, State
from auctions.models.work import OPEN_STATES, OWED_STATES
from pbsense.base.money import Money
from voting.models import Round


@dataclass
class Earnings:
    """An executor's money in one round; rounds can differ in currency."""

    round: Round
    pending: Money = 0
    owed: Money = 0
    paid: Money = 0


def earnings_from(assignments: Iterable[Assignment]) -> list[Earnings]:
    by_round: dict[int, Earnings] = {}
    for assignment in assignments:
        earnings = by_round.setdefault(assignment.round_id, Earnings(assignment.round))
        state, payment = assignment.current_state, assignment.award.payment
        if state in OPEN_STATES:
            earnings.pending += payment
        elif state in OWED_STATES:
            earnings.owed += payment
        elif state == State.PAID:
            earnings.paid += payment
    return list(by_round.values())
